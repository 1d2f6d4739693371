if(TACTUS_SANITIZE)
  return()
endif()
foreach(way installed fetched)
  add_test(NAME packaging.AnotherProjectBuildsWithTactus.${way}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume ${way} ${PROJECT_BINARY_DIR})
  # It compiles on every core, which would starve the tests beside it.
  set_tests_properties(packaging.AnotherProjectBuildsWithTactus.${way}
    PROPERTIES LABELS packaging RUN_SERIAL ON)
endforeach()
