tactus_benchmark(stiffness
  SOURCES attacks.cpp main.cpp
  LINK Tactus::audio Tactus::stiffness_cases Tactus::test_sound)
