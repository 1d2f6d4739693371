tactus_benchmark(timeline SOURCES main.cpp LINK Tactus::timeline benchmark::benchmark)
