add_subdirectory(stiffness)

tactus_library(song
  SOURCES
    deck.cpp
    lead.cpp
    names.cpp
    song.cpp
    stroke_edits.cpp
  PUBLIC Tactus::stiffness Tactus::timeline)
