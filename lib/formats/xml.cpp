#include "lib/formats/xml.hpp"

#include <algorithm>

#include <tactus/limits.hpp>

#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

/// Each costs up to 64 bytes of memory. A Live set of the largest size allowed has about 25
/// million.
constexpr std::size_t kMaxTagsAndAttributes = 32'000'000;

}  // namespace

std::string declaredCodePage(std::string_view bytes) {
  constexpr std::size_t kLongestDeclaration = 200;
  if (!bytes.starts_with("<?xml")) return "";
  pugi::xml_document head;
  head.load_buffer(bytes.data(), std::min(bytes.size(), kLongestDeclaration),
                   pugi::parse_declaration, pugi::encoding_utf8);
  const std::string name = lowerCase(head.first_child().attribute("encoding").value());
  return name.starts_with("utf") ? "" : name;
}

Xml::Xml(std::string utf8) : text_(std::move(utf8)), isLineEnd_(text_.size()) {
  std::size_t parts = 0;
  for (std::size_t at = 0; at < text_.size(); ++at) {
    if (text_[at] == '\n') isLineEnd_[at] = true;
    if ((text_[at] == '<' || text_[at] == '=') && ++parts > kMaxTagsAndAttributes) {
      refuseLine(lineOf(at),
                 "the XML is past the limit of " + std::to_string(kMaxTagsAndAttributes) +
                     " tags and attributes",
                 ErrorCode::kRange);
    }
  }
  const pugi::xml_parse_result result = document_.load_buffer_inplace(
      text_.data(), text_.size(), pugi::parse_default | pugi::parse_embed_pcdata,
      pugi::encoding_utf8);
  if (!result) {
    refuseLine(lineOf(result.offset),
               "the XML is cut short or damaged (" + lowerCase(result.description()) + ")");
  }
}

double Xml::number(pugi::xml_node node, const char* attribute) const {
  const char* const text = node.attribute(attribute).value();
  if (const auto number = parseNumber(text)) return *number;
  refuse(node,
         printable(node.name()) + " needs a number as its " + attribute + ", not " + quote(text));
}

double Xml::tempo(pugi::xml_node node, const char* attribute) const {
  const double bpm = number(node, attribute);
  try {
    checkTempo(bpm);
  } catch (const Error& error) {
    refuse(node, error.what(), error.code());
  }
  return bpm;
}

Beats Xml::beat(pugi::xml_node node, const char* attribute) const {
  const Beats beat(number(node, attribute));
  try {
    checkBeat(beat);
  } catch (const Error& error) {
    refuse(node, error.what(), error.code());
  }
  return beat;
}

void Xml::refuse(pugi::xml_node node, const std::string& cause, ErrorCode code) const {
  refuseLine(lineOf(node.offset_debug()), cause, code);
}

std::size_t Xml::lineOf(std::ptrdiff_t offset) const {
  const auto end = std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(isLineEnd_));
  return 1 + std::count(isLineEnd_.begin(), isLineEnd_.begin() + end, true);
}

}  // namespace tactus::formats
