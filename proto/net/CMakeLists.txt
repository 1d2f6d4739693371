tactus_library(net
  SOURCES address.cpp host_clock.cpp udp_socket.cpp
  PUBLIC Tactus::timeline)
