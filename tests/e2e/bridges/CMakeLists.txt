if(NOT TACTUS_LINK OR NOT TACTUS_MIDI OR NOT TACTUS_AUDIO)
  return()
endif()

add_executable(link_peer link_peer.cpp)
target_link_libraries(link_peer PRIVATE ableton_link Tactus::net pthread)
target_compile_options(link_peer PRIVATE -O0)
tactus_harness(link_peer)

tactus_test(bridges LABEL e2e SERIAL UNITY
  SOURCES
    link_test.cpp
    midi_test.cpp
  LINK Tactus::proto Tactus::test_sound)
add_dependencies(bridges_test link_peer tactus tactusd tactus-player)
