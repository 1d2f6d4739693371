tactus_benchmark(load
  SOURCES bare_fan_out.cpp crowd.cpp main.cpp
  LINK Tactus::proto Tactus::osc Tactus::clock Tactus::test_support)
set_target_properties(load_bench PROPERTIES UNITY_BUILD ON)
