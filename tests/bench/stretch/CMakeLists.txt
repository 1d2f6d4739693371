find_package(PkgConfig REQUIRED)
pkg_check_modules(stretch_peers IMPORTED_TARGET rubberband soundtouch)
if(stretch_peers_FOUND)
  tactus_benchmark(stretch
    SOURCES
      engines.cpp
      main.cpp
      tables.cpp
    LINK Tactus::stretch_lab PkgConfig::stretch_peers)
endif()
