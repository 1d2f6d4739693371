tactus_test(shaping LABEL e2e
  SOURCES
    commands_test.cpp
  LINK Tactus::test_sound nlohmann_json::nlohmann_json)
add_dependencies(shaping_test tactusd tactus)

if(TACTUS_AUDIO)
  tactus_test(shaped_player LABEL e2e SERIAL
    SOURCES
      player_test.cpp
    LINK Tactus::test_sound)
  add_dependencies(shaped_player_test tactusd tactus tactus-player)
endif()
