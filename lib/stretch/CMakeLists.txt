# C++11, with no dependencies: Bela compiles these too.
tactus_library(stretch_core
  SOURCES
    mode.cpp
    ring.cpp
    source.cpp
  PUBLIC Tactus::timeline)
