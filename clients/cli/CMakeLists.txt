find_package(nlohmann_json REQUIRED)

tactus_library(cli UNITY
  SOURCES
    export.cpp
    help.cpp
    import.cpp
    invocation.cpp
    render.cpp
    replace_file.cpp
    song_file.cpp
    stiffness_solve.cpp
    tool_flags.cpp
    tools.cpp
    watch.cpp
  PUBLIC Tactus::proto
  PRIVATE Tactus::audio Tactus::client Tactus::formats Tactus::text nlohmann_json::nlohmann_json)

tactus_program(tactus SOURCES main.cpp LINK Tactus::cli)
