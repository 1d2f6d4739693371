tactus_test(audio_file
  SOURCES
    file_test.cpp
  LINK Tactus::audio_file Tactus::test_sound)

tactus_test(audio UNITY
  SOURCES
    clips_test.cpp
    decks_test.cpp
    engine_test.cpp
    strokes_test.cpp
  LINK Tactus::audio Tactus::realtime_trap Tactus::test_sound)
