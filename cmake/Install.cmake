# cmake --install, find_package(Tactus) and the .deb.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Tactus)
set(shared_dir ${CMAKE_INSTALL_DATADIR}/tactus)

configure_package_config_file(cmake/TactusConfig.cmake.in TactusConfig.cmake
  INSTALL_DESTINATION ${package_dir})
write_basic_package_version_file(TactusConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/TactusConfig.cmake ${PROJECT_BINARY_DIR}/TactusConfigVersion.cmake
  DESTINATION ${package_dir})

install(TARGETS tactus_timeline EXPORT TactusTimeline)
install(EXPORT TactusTimeline NAMESPACE Tactus:: DESTINATION ${package_dir})
install(DIRECTORY lib/timeline/include/ TYPE INCLUDE)

if(TARGET tactus_client)
  # All but the first are only what it links; their headers are not installed.
  install(TARGETS tactus_client tactus_clock tactus_net tactus_proto tactus_song tactus_stiffness
    EXPORT TactusClient)
  install(EXPORT TactusClient NAMESPACE Tactus:: DESTINATION ${package_dir})
  install(DIRECTORY clients/cpp/include/ TYPE INCLUDE)
  install(DIRECTORY proto/tactus DESTINATION ${shared_dir}/proto)
endif()

if(NOT TACTUS_PROGRAMS)
  return()
endif()

set(programs tactusd tactus)
set(tactusd_summary "tempo server")
set(tactus_summary "edit and follow a Tactus tempo server")
set(tactus-player_summary "play a Tactus server's decks in sync")
if(TACTUS_AUDIO)
  list(APPEND programs tactus-player)
endif()
install(TARGETS ${programs})
add_custom_target(programs DEPENDS ${programs})

find_program(HELP2MAN help2man)
foreach(program IN LISTS programs)
  install(FILES config/completion.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ${program})
  if(HELP2MAN AND NOT CMAKE_CROSSCOMPILING AND NOT TACTUS_SANITIZE)
    add_custom_command(OUTPUT ${program}.1
      COMMAND ${HELP2MAN} --no-info --name ${${program}_summary} -o ${program}.1 $<TARGET_FILE:${program}>
      DEPENDS ${program}
      VERBATIM)
    add_custom_target(${program}_manual ALL DEPENDS ${program}.1)
    add_dependencies(programs ${program}_manual)
    install(FILES ${PROJECT_BINARY_DIR}/${program}.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  endif()
endforeach()

install(FILES config/tactusd.service DESTINATION lib/systemd/system)
install(FILES config/compose.yaml config/demo.toml config/tactusd.toml DESTINATION ${shared_dir})
install(DIRECTORY clients/max clients/pd clients/supercollider DESTINATION ${shared_dir})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tactus)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/tactus)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME tactus)
set(CPACK_PACKAGE_CONTACT "Tactus maintainers")
set(CPACK_PACKAGE_DESCRIPTION
  "Owns a tempo map and clips' warp markers, and keeps players on many machines in time with them.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "sonic-pi-samples, libprotobuf-dev")
include(CPack)
