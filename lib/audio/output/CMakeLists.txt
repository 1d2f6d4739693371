find_package(PkgConfig REQUIRED)
pkg_check_modules(rtaudio REQUIRED IMPORTED_TARGET rtaudio>=5.2)

tactus_library(audio_output
  SOURCES
    playback.cpp
    sound_card.cpp
  PUBLIC Tactus::audio
  PRIVATE PkgConfig::rtaudio)
