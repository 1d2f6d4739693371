tactus_test(midi SOURCES clock_sequence_test.cpp LINK Tactus::midi)
