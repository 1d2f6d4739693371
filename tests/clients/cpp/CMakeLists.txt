tactus_test(client UNITY
  SOURCES follower_test.cpp published_test.cpp
  LINK Tactus::client Tactus::proto)
