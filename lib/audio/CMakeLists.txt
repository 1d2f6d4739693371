find_package(Threads REQUIRED)

add_subdirectory(strokes)

# C++11, with no dependencies: Bela compiles this too.
tactus_library(warped_source SOURCES warped_source.cpp PUBLIC Tactus::stretch_core)

tactus_library(audio
  SOURCES
    card_feed.cpp
    clip_cache.cpp
    clip_library.cpp
    deck_player.cpp
    engine.cpp
    metronome.cpp
    parts.cpp
    playhead.cpp
    render.cpp
    scene.cpp
    stroke_player.cpp
    take.cpp
  PUBLIC Tactus::audio_file Tactus::clock Tactus::song Tactus::stretch Tactus::strokes
    Tactus::warped_source Threads::Threads)

if(TACTUS_AUDIO)
  add_subdirectory(output)
endif()
