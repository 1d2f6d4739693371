tactus_benchmark(clock SOURCES main.cpp LINK Tactus::clock_simulation)
