find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw3f REQUIRED IMPORTED_TARGET fftw3f)

tactus_library(stretch_lab
  SOURCES
    lab/clip.cpp
    lab/measures.cpp
    lab/render.cpp
  PUBLIC Tactus::stretch Tactus::test_sound
  PRIVATE PkgConfig::fftw3f)

tactus_test(stretch UNITY
  SOURCES
    analysis_test.cpp
    quality_test.cpp
    voice_test.cpp
  LINK Tactus::stretch_lab Tactus::realtime_trap)
