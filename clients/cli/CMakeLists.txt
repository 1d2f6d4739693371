tactus_library(cli UNITY
  SOURCES
    help.cpp
    invocation.cpp
    tools.cpp
  PUBLIC Tactus::proto)

tactus_program(tactus SOURCES main.cpp LINK Tactus::cli)
