tactus_test(net SOURCES net_test.cpp LINK Tactus::net)
