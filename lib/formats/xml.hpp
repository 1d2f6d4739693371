#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <pugixml.hpp>
#include <tactus/error.hpp>
#include <tactus/units.hpp>

namespace tactus::formats {

/// The encoding that an XML declaration at the start of `bytes` names, unless that is Unicode.
std::string declaredCodePage(std::string_view bytes);

/// A parsed document, whose refusals name the line.
class Xml {
 public:
  explicit Xml(std::string utf8);
  Xml(const Xml&) = delete;
  Xml& operator=(const Xml&) = delete;

  pugi::xml_node root() const { return document_.document_element(); }

  /// These refuse an attribute that is missing, malformed or out of range.
  double number(pugi::xml_node node, const char* attribute) const;
  double tempo(pugi::xml_node node, const char* attribute) const;
  Beats beat(pugi::xml_node node, const char* attribute) const;

  [[noreturn]] void refuse(pugi::xml_node node, const std::string& cause,
                           ErrorCode code = ErrorCode::kInvalid) const;

 private:
  std::size_t lineOf(std::ptrdiff_t offset) const;

  std::string text_;
  /// Parsing in place saves a copy of the text but overwrites its line ends, so they are kept here.
  std::vector<bool> isLineEnd_;
  pugi::xml_document document_;
};

}  // namespace tactus::formats
