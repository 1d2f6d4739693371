tactus_benchmark(strokes SOURCES main.cpp LINK Tactus::audio Tactus::test_sound)
