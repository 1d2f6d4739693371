tactus_test(proto UNITY
  SOURCES
    changes_test.cpp
    command_table_test.cpp
    wire_test.cpp
  LINK Tactus::proto Tactus::osc Tactus::test_support)
