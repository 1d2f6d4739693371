find_package(Threads REQUIRED)

add_subdirectory(strokes)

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
    Threads::Threads)

if(TACTUS_AUDIO)
  add_subdirectory(output)
endif()
