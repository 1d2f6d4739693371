tactus_library(clock
  SOURCES
    clock_follower.cpp
    clock_mapping.cpp
    floor_line.cpp
    offset_estimator.cpp
    offset_filter.cpp
    probe_schedule.cpp
    sample_clock.cpp
  PUBLIC Tactus::timeline)
