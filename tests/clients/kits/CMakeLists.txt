foreach(host supercollider pd max)
  add_test(NAME kits.${host} COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${host}/${host}.test.mjs)
  set_tests_properties(kits.${host} PROPERTIES
    LABELS clients RUN_SERIAL ON TIMEOUT 300 ENVIRONMENT TACTUS_BIN=$<TARGET_FILE_DIR:tactusd>)
endforeach()
