tactus_test(timeline
  SOURCES
    authoring_test.cpp
    error_test.cpp
    following_test.cpp
    support.cpp
    tempo_map_test.cpp
    transport_test.cpp
  LINK Tactus::timeline Tactus::test_support Tactus::realtime_trap nlohmann_json::nlohmann_json
    rapidcheck)
