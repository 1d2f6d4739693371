tactus_library(stiffness
  SOURCES
    banded_system.cpp
    bound_cone.cpp
    chain.cpp
    curve.cpp
    edits.cpp
    interior_point.cpp
    knots.cpp
    norm_cone.cpp
    settings.cpp
    shape.cpp
    solver.cpp
  PUBLIC Tactus::timeline)
