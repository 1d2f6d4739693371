tactus_test(timeline
  SOURCES
    error_test.cpp
  LINK Tactus::timeline Tactus::test_support)
