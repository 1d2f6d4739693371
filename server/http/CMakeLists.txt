# The files that need Beast are compiled as one, since it takes far longer than they do.
tactus_library(http UNITY
  SOURCES
    http_server.cpp
    http_session.cpp
    web_socket_session.cpp
  PUBLIC Tactus::front_ends
  PRIVATE Tactus::http_routes Tactus::text)

tactus_library(http_routes UNITY
  SOURCES
    message.cpp
    monitoring_routes.cpp
    request_route.cpp
    router.cpp
    site.cpp
  PUBLIC Tactus::server_core
  PRIVATE Tactus::text)
set_target_properties(tactus_http_routes PROPERTIES UNITY_BUILD_BATCH_SIZE 0)

if(TACTUS_WEB)
  find_package(nlohmann_json REQUIRED)
  set(page_files ${CMAKE_CURRENT_BINARY_DIR}/page_files.cpp)
  add_custom_command(OUTPUT ${page_files}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${TACTUS_PAGE_FOLDER} -DOUTPUT=${page_files}
      -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS embed.cmake web_page ${TACTUS_PAGE_FOLDER}/app.js
    COMMENT "Embedding the web page"
    VERBATIM)
  set_source_files_properties(${page_files} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  tactus_library(page_files SOURCES ${page_files})

  target_sources(tactus_http_routes PRIVATE
    media_routes.cpp
    outline.cpp
    page_routes.cpp
    sound_routes.cpp
    upload.cpp)
  target_link_libraries(tactus_http_routes
    PRIVATE Tactus::audio Tactus::page_files nlohmann_json::nlohmann_json)
  target_compile_definitions(tactus_http PRIVATE TACTUS_WEB)
endif()
