tactus_library(clock_simulation SOURCES simulation.cpp PUBLIC Tactus::clock)
tactus_test(clock SOURCES clock_follower_test.cpp sample_clock_test.cpp LINK Tactus::clock_simulation)
