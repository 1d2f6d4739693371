tactus_library(song
  SOURCES
    deck.cpp
    names.cpp
    song.cpp
  PUBLIC Tactus::timeline)
