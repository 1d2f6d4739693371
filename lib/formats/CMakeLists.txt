tactus_library(text SOURCES text.cpp PUBLIC Tactus::timeline)
