# C++11, with no dependencies: Bela compiles these too.
tactus_library(strokes
  SOURCES
    engine.cpp
    pool.cpp
    score.cpp
  PUBLIC Tactus::stretch_core)
