if(TACTUS_SANITIZE)
  return()
endif()
foreach(way installed fetched)
  add_test(NAME packaging.AnotherProjectBuildsWithTactus.${way}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/consume ${way} ${PROJECT_BINARY_DIR})
  set_tests_properties(packaging.AnotherProjectBuildsWithTactus.${way} PROPERTIES LABELS packaging)
endforeach()
