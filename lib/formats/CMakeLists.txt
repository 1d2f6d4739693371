tactus_library(text SOURCES text.cpp words.cpp PUBLIC Tactus::song)

find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
tactus_library(formats
  SOURCES
    beat_list_reader.cpp
    beat_rows.cpp
    convert.cpp
    dj_grid.cpp
    dj_readers.cpp
    gzip.cpp
    import.cpp
    live_clip_reader.cpp
    live_envelope.cpp
    live_tempo_reader.cpp
    meter_changes.cpp
    midi_events.cpp
    midi_reader.cpp
    midi_writer.cpp
    table.cpp
    text_writers.cpp
    tracks.cpp
    xml.cpp
  PUBLIC Tactus::song Tactus::text
  PRIVATE pugixml::pugixml ZLIB::ZLIB)
