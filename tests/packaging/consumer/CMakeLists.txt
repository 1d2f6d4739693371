# Another project, which takes Tactus from an installation, or from git if TACTUS_GIT is given.
cmake_minimum_required(VERSION 3.22)
project(Consumer CXX)

if(TACTUS_GIT)
  include(FetchContent)
  FetchContent_Declare(tactus GIT_REPOSITORY ${TACTUS_GIT} GIT_TAG main)
  FetchContent_MakeAvailable(tactus)
else()
  find_package(Tactus REQUIRED)
endif()

add_executable(uses_timeline uses_timeline.cpp)
target_link_libraries(uses_timeline Tactus::timeline)

if(TARGET Tactus::client)
  add_executable(uses_client uses_client.cpp)
  target_link_libraries(uses_client Tactus::client)
endif()
