tactus_library(stiffness_cases SOURCES cases.cpp PUBLIC Tactus::stiffness)

tactus_test(stiffness
  SOURCES
    shape_test.cpp
    solver_test.cpp
  LINK Tactus::stiffness_cases Tactus::test_support nlohmann_json::nlohmann_json)
