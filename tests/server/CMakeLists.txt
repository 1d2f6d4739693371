tactus_test(server UNITY
  SOURCES
    access_test.cpp
    commands_test.cpp
    config_test.cpp
    dispatcher_test.cpp
    store_test.cpp
  LINK Tactus::commands Tactus::config Tactus::store Tactus::test_support)
