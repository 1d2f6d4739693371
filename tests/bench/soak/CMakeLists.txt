tactus_benchmark(soak SOURCES soak.cpp LINK Tactus::proto Tactus::test_support)
