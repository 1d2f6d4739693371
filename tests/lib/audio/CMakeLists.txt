tactus_test(audio_file
  SOURCES
    file_test.cpp
  LINK Tactus::audio_file Tactus::test_sound)
