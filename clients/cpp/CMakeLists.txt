find_package(Boost 1.74 REQUIRED)
find_package(Threads REQUIRED)

tactus_library(client UNITY
  SOURCES
    client.cpp
    daemon_clock.cpp
    daemon_link.cpp
    dispatcher.cpp
    follower.cpp
    request_queue.cpp
    session.cpp
  PUBLIC Tactus::timeline Threads::Threads
  PRIVATE Tactus::clock Tactus::proto $<BUILD_INTERFACE:Boost::headers>)
target_include_directories(tactus_client PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
