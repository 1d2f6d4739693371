find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

tactus_library(runtime
  SOURCES
    runtime/event_loop.cpp
    runtime/log.cpp
  PUBLIC Tactus::net Boost::headers Threads::Threads
  PRIVATE Tactus::song spdlog::spdlog)

tactus_library(server_core UNITY
  SOURCES
    access/access.cpp
    access/network.cpp
    core/audience.cpp
    core/conductor.cpp
    core/dispatcher.cpp
    core/followers.cpp
    core/handlers.cpp
    core/history.cpp
    core/receipts.cpp
    core/services.cpp
    core/song_limits.cpp
    core/transaction.cpp
    media/media_folder.cpp
  PUBLIC Tactus::proto Tactus::osc Tactus::runtime Tactus::audio_file
  PRIVATE Tactus::stretch_core OpenSSL::Crypto)

tactus_library(commands UNITY
  SOURCES
    commands/clip_commands.cpp
    commands/commands.cpp
    commands/deck_commands.cpp
    commands/follower_commands.cpp
    commands/map_commands.cpp
    commands/song_commands.cpp
    commands/stiffness_commands.cpp
    commands/stroke_commands.cpp
    commands/transport_commands.cpp
    commands/warp_commands.cpp
  PUBLIC Tactus::server_core
  PRIVATE Tactus::stretch)

tactus_library(front_ends UNITY
  SOURCES
    osc/broadcaster.cpp
    osc/inbox.cpp
    osc/messages.cpp
    osc/osc_requests.cpp
    osc/udp_server.cpp
    stream/quick_json.cpp
    stream/stream_hub.cpp
    stream/stream_session.cpp
    stream/tcp_server.cpp
    stream/tcp_session.cpp
  PUBLIC Tactus::server_core)

add_subdirectory(bridges)
add_subdirectory(http)

tactus_library(store UNITY
  SOURCES
    store/database.cpp
    store/song_file.cpp
    store/state_folder.cpp
    store/store.cpp
  PUBLIC Tactus::server_core
  PRIVATE SQLite::SQLite3 ZLIB::ZLIB)

tactus_library(config
  SOURCES
    config/config.cpp
    config/config_file.cpp
    config/settings.cpp
  PUBLIC Tactus::server_core
  PRIVATE Tactus::text CLI11::CLI11 tomlplusplus::tomlplusplus)

add_subdirectory(audio)

tactus_program(tactusd
  SOURCES
    daemon.cpp
    main.cpp
    startup.cpp
  LINK Tactus::bridges Tactus::commands Tactus::config Tactus::front_ends Tactus::http
    Tactus::own_output Tactus::store)
