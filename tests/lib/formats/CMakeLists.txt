find_package(ZLIB REQUIRED)
tactus_library(format_fixtures SOURCES fixtures.cpp PUBLIC Tactus::formats PRIVATE ZLIB::ZLIB)

tactus_test(formats
  SOURCES
    beat_list_test.cpp
    dj_test.cpp
    export_test.cpp
    live_test.cpp
    midi_test.cpp
    samples_test.cpp
    text_test.cpp
  LINK Tactus::format_fixtures Tactus::test_support)
