# Built here only for the tests. A board builds what assemble.py gives it.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(belaLibraries REQUIRED IMPORTED_TARGET liblo sndfile)

tactus_library(bela
  SOURCES
    audio/deck_player.cpp
    audio/engine.cpp
    audio/metronome.cpp
    audio/playhead.cpp
    client.cpp
    follow/follower.cpp
    follow/frame_clock.cpp
    follow/message.cpp
    follow/samples.cpp
    follow/scene_builder.cpp
    follow/socket.cpp
    follow/song_copy.cpp
    follow/song_fetcher.cpp
    follow/time_keeper.cpp
    settings.cpp
  PUBLIC Tactus::clock Tactus::strokes Tactus::warped_source Threads::Threads
  PRIVATE PkgConfig::belaLibraries)
# As on the board.
target_compile_options(tactus_bela PRIVATE -ffast-math)
