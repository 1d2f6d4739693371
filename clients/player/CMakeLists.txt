find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)

tactus_program(tactus-player
  SOURCES
    main.cpp
    options.cpp
    player.cpp
  LINK Tactus::audio_output Tactus::client Tactus::midi Tactus::proto CLI11::CLI11 spdlog::spdlog)
