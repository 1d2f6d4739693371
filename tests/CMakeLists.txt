find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(benchmark REQUIRED)
find_package(nlohmann_json REQUIRED)
include(GoogleTest)

function(tactus_harness target)
  set_target_properties(${target} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  tactus_defaults(${target})
endfunction()

# tactus_test(name SOURCES ... LINK ... [LABEL label] [SERIAL] [UNITY]) makes tests/bin/name_test.
# SERIAL is for tests that run in real time. Test code compiles twice as fast unoptimised, so heavy
# helpers belong in a tactus_library.
function(tactus_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SERIAL;UNITY" "LABEL" "SOURCES;LINK")
  if(NOT arg_LABEL)
    set(arg_LABEL unit)
  endif()
  add_executable(${name}_test ${arg_SOURCES})
  target_link_libraries(${name}_test PRIVATE ${arg_LINK} GTest::gmock_main)
  target_compile_options(${name}_test PRIVATE -O0 -Wno-missing-field-initializers)
  set_target_properties(${name}_test PROPERTIES UNITY_BUILD ${arg_UNITY})
  tactus_harness(${name}_test)
  gtest_discover_tests(${name}_test TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES LABELS ${arg_LABEL} RUN_SERIAL ${arg_SERIAL} TIMEOUT 300 ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

# tactus_node_test(name LABEL label [SERIAL]) runs name.test.mjs, which may import TypeScript.
add_custom_target(node_packages ALL COMMAND ${PROJECT_SOURCE_DIR}/scripts/install-node-packages)
function(tactus_node_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "SERIAL" "LABEL" "")
  add_test(NAME ${arg_LABEL}.${name} COMMAND node --import tsx ${name}.test.mjs
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${arg_LABEL}.${name} PROPERTIES LABELS ${arg_LABEL} RUN_SERIAL ${arg_SERIAL} TIMEOUT 600
    ENVIRONMENT "TACTUS_BIN=${PROJECT_BINARY_DIR}/bin;TACTUS_WEB=$<BOOL:${TACTUS_WEB}>")
endfunction()

# tactus_benchmark(name SOURCES ... LINK ...) makes tests/bin/name_bench.
add_custom_target(benchmarks)
function(tactus_benchmark name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name}_bench EXCLUDE_FROM_ALL ${arg_SOURCES})
  target_link_libraries(${name}_bench PRIVATE ${arg_LINK})
  tactus_harness(${name}_bench)
  add_dependencies(benchmarks ${name}_bench)
endfunction()

add_subdirectory(support)

# Every folder that has a CMakeLists.txt, one or two levels down, is a suite.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
list(FILTER suites EXCLUDE REGEX "/tests/(support|fuzz|packaging/consumer)/")
foreach(suite IN LISTS suites)
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
