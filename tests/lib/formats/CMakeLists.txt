tactus_test(formats
  SOURCES
    text_test.cpp
  LINK Tactus::text Tactus::test_support)
