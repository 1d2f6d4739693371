tactus_library(clock_simulation SOURCES simulation.cpp PUBLIC Tactus::clock)
