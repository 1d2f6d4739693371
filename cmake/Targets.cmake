# How every Tactus library and program is declared.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include(GNUInstallDirs)

if(TACTUS_SANITIZE)
  add_compile_options(-fsanitize=${TACTUS_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${TACTUS_SANITIZE})
endif()

# Private headers are included by their path from the root, so each include shows its layer.
function(tactus_defaults target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  # Only the arithmetic in lib/ needs to be fast there, and the rest compiles three times as quickly.
  if(TACTUS_SANITIZE AND NOT CMAKE_CURRENT_SOURCE_DIR MATCHES "^${PROJECT_SOURCE_DIR}/lib/")
    target_compile_options(${target} PRIVATE -O0)
  endif()
endfunction()

# tactus_library(name [UNITY] SOURCES ... [PUBLIC ...] [PRIVATE ...]) makes Tactus::name.
# UNITY compiles the sources in batches, for where protobuf's or Asio's headers outweigh them.
function(tactus_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "UNITY" "" "SOURCES;PUBLIC;PRIVATE")
  add_library(tactus_${name} STATIC ${arg_SOURCES})
  add_library(Tactus::${name} ALIAS tactus_${name})
  set_target_properties(tactus_${name} PROPERTIES EXPORT_NAME ${name} UNITY_BUILD ${arg_UNITY})
  target_compile_features(tactus_${name} PUBLIC cxx_std_20)
  target_link_libraries(tactus_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  tactus_defaults(tactus_${name})
endfunction()

# tactus_program(name SOURCES ... LINK ...) makes bin/name.
function(tactus_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LINK")
  add_executable(${name} ${arg_SOURCES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  target_link_libraries(${name} PRIVATE ${arg_LINK})
  tactus_defaults(${name})
endfunction()
