find_package(Protobuf REQUIRED)

set(schemas
  tactus/commands.proto tactus/info.proto tactus/results.proto tactus/song.proto tactus/tactus.proto)
list(TRANSFORM schemas REPLACE "\\.proto$" .pb.cc OUTPUT_VARIABLE generated_sources)
list(TRANSFORM schemas REPLACE "\\.proto$" .pb.h OUTPUT_VARIABLE generated_headers)
add_custom_command(
  OUTPUT ${generated_sources} ${generated_headers}
  COMMAND protobuf::protoc -I . --cpp_out ${CMAKE_CURRENT_BINARY_DIR} ${schemas}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${schemas})

set_source_files_properties(${generated_sources} PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O1)

tactus_library(proto UNITY
  SOURCES
    ${generated_sources}
    arguments.cpp
    command_table.cpp
    connection.cpp
    diff.cpp
    framing.cpp
    json.cpp
    patch.cpp
    replica.cpp
    rows.cpp
    song_codec.cpp
    timeline_codec.cpp
  PUBLIC Tactus::song Tactus::net protobuf::libprotobuf)
target_include_directories(tactus_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>)

if(TACTUS_PROGRAMS)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(liblo REQUIRED IMPORTED_TARGET GLOBAL liblo)
  tactus_library(osc SOURCES osc.cpp PUBLIC Tactus::song PRIVATE PkgConfig::liblo)
endif()
