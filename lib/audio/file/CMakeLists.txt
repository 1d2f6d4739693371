find_package(PkgConfig REQUIRED)
pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET GLOBAL sndfile)
pkg_check_modules(mpg123 REQUIRED IMPORTED_TARGET libmpg123)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)

tactus_library(audio_file
  SOURCES
    content_hash.cpp
    decoder.cpp
    input_file.cpp
    mp3_reader.cpp
    wav_writer.cpp
  PUBLIC Tactus::timeline
  PRIVATE PkgConfig::sndfile PkgConfig::mpg123 OpenSSL::Crypto)
