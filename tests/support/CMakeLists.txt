tactus_library(test_support
  SOURCES
    daemon.cpp
    files.cpp
    process.cpp
  PUBLIC Tactus::timeline)
# Only this file knows where the checkout is, so every other object can be shared through ccache.
set_source_files_properties(files.cpp PROPERTIES COMPILE_DEFINITIONS
  "TACTUS_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";TACTUS_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

# Apart from the rest, because linking it replaces malloc.
tactus_library(realtime_trap SOURCES realtime_trap.cpp PRIVATE ${CMAKE_DL_LIBS})
tactus_library(test_sound
  SOURCES
    jack.cpp
    sound.cpp
  PUBLIC Tactus::test_support Tactus::audio_file PkgConfig::sndfile)
