tactus_test(files
  SOURCES files_test.cpp
  LINK Tactus::format_fixtures Tactus::test_sound nlohmann_json::nlohmann_json
  LABEL e2e)
add_dependencies(files_test tactusd tactus)
