add_executable(client_example ${PROJECT_SOURCE_DIR}/clients/cpp/example.cpp)
target_link_libraries(client_example PRIVATE Tactus::client)
tactus_harness(client_example)

tactus_test(sync_e2e UNITY LABEL e2e
  SOURCES client_test.cpp watch_test.cpp
  LINK Tactus::client Tactus::proto Tactus::test_support Tactus::realtime_trap)
add_dependencies(sync_e2e_test tactusd tactus client_example)
