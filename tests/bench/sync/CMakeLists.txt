tactus_benchmark(sync_judge SOURCES judge.cpp LINK Tactus::client Tactus::proto)

find_path(ABLETON_LINK_INCLUDE ableton/Link.hpp)
if(ABLETON_LINK_INCLUDE)
  tactus_benchmark(sync_link SOURCES link_peer.cpp LINK Tactus::net pthread)
  target_include_directories(sync_link_bench SYSTEM PRIVATE ${ABLETON_LINK_INCLUDE})
  target_compile_definitions(sync_link_bench PRIVATE LINK_PLATFORM_LINUX=1)
endif()
