# Bundles the page into TACTUS_PAGE_FOLDER, for tactusd to embed. Its packages are installed in the
# build folder, so the source folder is left untouched.

find_program(NPM npm)
if(NOT NPM)
  message(FATAL_ERROR "The web page needs Node.js and npm. Install them, or set -DTACTUS_WEB=OFF.")
endif()

set(page ${CMAKE_CURRENT_BINARY_DIR}/page)
set(TACTUS_PAGE_FOLDER ${page} PARENT_SCOPE)

set(manifests package.json package-lock.json .npmrc)
list(TRANSFORM manifests PREPEND ${PROJECT_SOURCE_DIR}/)
add_custom_command(OUTPUT installed.stamp
  COMMAND ${CMAKE_COMMAND} -E copy ${manifests} .
  # A cache of its own, since the builder may have no home folder.
  COMMAND ${NPM} ci --omit=dev --prefer-offline --cache npm-cache --loglevel error
  COMMAND ${CMAKE_COMMAND} -E touch installed.stamp
  DEPENDS ${manifests}
  COMMENT "Installing the web page's packages"
  VERBATIM)

# An alias is looked up from the working folder, and not from the file that imports it.
set(aliases preact @preact/signals d3-array @fontsource-variable/inter)
list(TRANSFORM aliases REPLACE "(.+)" "--alias:\\1=\\1")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/* style/*)
set(here ${CMAKE_CURRENT_SOURCE_DIR})
add_custom_command(OUTPUT ${page}/app.js
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${page}
  COMMAND node_modules/.bin/esbuild app=${here}/src/main.tsx app=${here}/style/app.css
    --bundle --minify --target=es2022 --loader:.woff2=file --asset-names=[name] ${aliases}
    --log-level=warning --outdir=${page}
  COMMAND ${CMAKE_COMMAND} -E copy ${here}/index.html ${here}/icon.svg ${page}
  DEPENDS installed.stamp ${sources} index.html icon.svg tsconfig.json
  COMMENT "Bundling the web page"
  VERBATIM)
add_custom_target(web_page DEPENDS ${page}/app.js)
