# cmake -DFOLDER=... -DOUTPUT=... -P embed.cmake writes pageFiles() for the files in a folder.

file(GLOB names RELATIVE "${FOLDER}" "${FOLDER}/*")
set(entries "")
foreach(name IN LISTS names)
  file(SHA256 "${FOLDER}/${name}" hash)
  file(READ "${FOLDER}/${name}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND entries "      {\"${name}\", \"${hash}\", \"${bytes}\"sv},\n")
endforeach()

file(WRITE "${OUTPUT}" "#include \"server/http/page_files.hpp\"

std::span<const tactus::server::http::PageFile> tactus::server::http::pageFiles() {
  using std::string_view_literals::operator\"\"sv;
  static constexpr PageFile kFiles[] = {
${entries}  };
  return kFiles;
}
")
