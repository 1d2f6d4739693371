tactus_test(render LABEL e2e
  SOURCES
    render_test.cpp
  LINK Tactus::test_sound)
add_dependencies(render_test tactusd tactus)

if(TACTUS_AUDIO)
  tactus_test(players LABEL e2e SERIAL
    SOURCES
      players_test.cpp
    LINK Tactus::test_sound)
  add_dependencies(players_test tactusd tactus tactus-player)
endif()
