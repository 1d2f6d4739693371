tactus_test(bela LABEL clients UNITY
  SOURCES
    board.cpp
    daemon_test.cpp
    engine_test.cpp
    follow_test.cpp
  LINK Tactus::bela Tactus::proto Tactus::realtime_trap Tactus::test_sound)
add_dependencies(bela_test tactusd tactus)

if(TACTUS_SANITIZE)
  return()
endif()

set(arm ${PROJECT_BINARY_DIR}/tests/bela-arm)
file(GLOB_RECURSE arm_inputs ${PROJECT_SOURCE_DIR}/clients/bela/*pp)
add_custom_command(OUTPUT ${arm}/engine_test ${arm}/engine_bench
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build-for-arm ${arm}
  # The host's libraries change whenever the sources that both builds share do.
  DEPENDS ${arm_inputs} tactus_bela tactus_clock tactus_stretch_core tactus_strokes tactus_timeline
    tactus_warped_source build-for-arm engine_test.cpp recording.hpp stage.hpp
    ../../bench/bela/main.cpp ${PROJECT_SOURCE_DIR}/clients/bela/assemble.py
  COMMENT "Building the Bela project for ARMv7")
add_custom_target(bela_arm ALL DEPENDS ${arm}/engine_test ${arm}/engine_bench)
add_dependencies(benchmarks bela_arm)

add_test(NAME bela.TheEngineTestsPassOnArmV7
  COMMAND qemu-arm -cpu cortex-a8 -L /usr/arm-linux-gnueabihf ${arm}/engine_test --gtest_brief=1)
set_tests_properties(bela.TheEngineTestsPassOnArmV7 PROPERTIES LABELS clients TIMEOUT 300)
