tactus_library(bridges UNITY SOURCES bridges.cpp PUBLIC Tactus::server_core PRIVATE Tactus::midi)
target_compile_definitions(tactus_bridges PRIVATE TACTUS_LINK=$<BOOL:${TACTUS_LINK}>)

if(TACTUS_LINK)
  find_path(ABLETON_LINK_INCLUDE ableton/Link.hpp REQUIRED)
  add_library(ableton_link INTERFACE)
  target_include_directories(ableton_link SYSTEM INTERFACE ${ABLETON_LINK_INCLUDE})
  target_compile_definitions(ableton_link INTERFACE
    $<IF:$<PLATFORM_ID:Darwin>,LINK_PLATFORM_MACOSX=1,LINK_PLATFORM_LINUX=1>)

  tactus_library(link_session SOURCES link_session.cpp PUBLIC Tactus::net PRIVATE ableton_link Threads::Threads)
  target_sources(tactus_bridges PRIVATE link_bridge.cpp link_roles.cpp)
  target_link_libraries(tactus_bridges PRIVATE Tactus::link_session)
endif()
