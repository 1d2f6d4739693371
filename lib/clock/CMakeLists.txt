tactus_library(clock
  SOURCES clock_mapping.cpp
  PUBLIC Tactus::timeline)
