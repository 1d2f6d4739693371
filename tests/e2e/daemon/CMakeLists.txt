tactus_test(daemon LABEL e2e UNITY
  SOURCES
    cli_test.cpp
    osc_test.cpp
    stage_test.cpp
    tcp_test.cpp
  LINK Tactus::proto Tactus::osc Tactus::test_support)

add_library(stalling_disk MODULE stalling_disk.cpp)
target_link_libraries(stalling_disk PRIVATE ${CMAKE_DL_LIBS})
add_dependencies(daemon_test stalling_disk tactus tactusd)
