cmake_minimum_required(VERSION 3.22)
project(Tactus VERSION 0.1.0 DESCRIPTION "A tempo server" LANGUAGES CXX)

option(TACTUS_CLIENT "Build the C++ client library" ON)
option(TACTUS_PROGRAMS "Build tactusd, tactus and tactus-player" ${PROJECT_IS_TOP_LEVEL})
include(CMakeDependentOption)
cmake_dependent_option(TACTUS_AUDIO "Play sound through RtAudio" ON TACTUS_PROGRAMS OFF)
cmake_dependent_option(TACTUS_LINK "Bridge to Ableton Link (GPL)" ON TACTUS_PROGRAMS OFF)
cmake_dependent_option(TACTUS_MIDI "Send MIDI clock through RtMidi" ON TACTUS_PROGRAMS OFF)
cmake_dependent_option(TACTUS_WEB "Embed the web page (needs Node.js)" ON TACTUS_PROGRAMS OFF)
cmake_dependent_option(TACTUS_TESTS "Build the tests and benchmarks" OFF TACTUS_PROGRAMS OFF)

include(cmake/Targets.cmake)

add_subdirectory(lib/timeline)
add_subdirectory(lib/clock)

if(TACTUS_CLIENT OR TACTUS_PROGRAMS)
  add_subdirectory(lib/song)
  add_subdirectory(proto/net)
  add_subdirectory(proto)
  add_subdirectory(clients/cpp)
endif()

if(TACTUS_PROGRAMS)
  add_subdirectory(lib/stretch)
  add_subdirectory(lib/audio/file)
  add_subdirectory(lib/audio)
  add_subdirectory(lib/formats)
endif()

if(TACTUS_AUDIO)
  add_subdirectory(clients/player)
endif()

if(TACTUS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
