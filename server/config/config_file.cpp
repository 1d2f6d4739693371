#include <set>

#include <toml++/toml.h>

#include "lib/formats/text.hpp"
#include "lib/formats/words.hpp"
#include "lib/song/names.hpp"
#include "server/config/settings.hpp"
#include "server/runtime/log.hpp"

namespace tactus::server {
namespace {

/// A fault that already says where it is.
struct Located : Error {
  using Error::Error;
};

std::string textOf(const toml::node& node) {
  if (const auto* text = node.as_string()) return text->get();
  if (node.is_number()) return decimal(node.value_or(0.0));
  const auto* list = node.as_array();
  if (list == nullptr) throw Error(ErrorCode::kInvalid, "it must be text, a number or a list");
  std::string joined;
  for (const toml::node& item : *list) joined += (joined.empty() ? "" : ",") + textOf(item);
  return joined;
}

const toml::array& listOf(const toml::node& node) {
  if (const auto* list = node.as_array()) return *list;
  throw Error(ErrorCode::kInvalid, "it must be a list");
}

class FileReader {
 public:
  FileReader(std::filesystem::path path, Config& config)
      : path_(std::move(path)), config_(config) {}

  void read(const toml::table& table, const std::string& prefix) {
    forEachKey(table, prefix, [&](const std::string& key, const toml::node& node) {
      if (key == "startup") {
        for (const toml::node& line : listOf(node)) config_.startup.push_back(textOf(line));
      } else if (key == "target") {
        for (const toml::node& target : listOf(node)) config_.targets.push_back(readTarget(target));
      } else if (node.is_table() && isSection(key)) {
        read(*node.as_table(), key + ".");
      } else {
        set(key, node);
      }
    });
  }

  std::string place(const toml::source_region& region) const {
    return path_.string() + ", line " + std::to_string(region.begin.line) + ": ";
  }

 private:
  template <typename Visit>
  void forEachKey(const toml::table& table, const std::string& prefix, Visit visit) const {
    std::set<std::string> seen;
    for (const auto& [name, node] : table) {
      const std::string key = prefix + formats::lowerCase(name.str());
      try {
        if (!seen.insert(key).second) {
          throw Error(ErrorCode::kInvalid, "it is given twice, in different letter case");
        }
        visit(key, node);
      } catch (const Located&) {
        throw;
      } catch (const Error& error) {
        throw Located(error.code(), place(name.source()) + printable(key) + ": " + error.what());
      }
    }
  }

  static bool isSection(const std::string& key) {
    return std::ranges::any_of(settings(), [&](const Setting& setting) {
      return std::string_view(setting.key).starts_with(key + ".");
    });
  }

  void set(const std::string& key, const toml::node& node) {
    std::string known;
    for (const Setting& setting : settings()) {
      known.append(setting.key).append(", ");
      if (key != setting.key) continue;
      const std::string text = textOf(node);
      const bool relative = setting.isPath && !text.empty();
      return setting.set(config_, relative ? (path_.parent_path() / text).string() : text);
    }
    throw Error(ErrorCode::kUnknown, "unknown key; the keys are " + known + "target and startup");
  }

  FixedTarget readTarget(const toml::node& node) const {
    if (!node.is_table()) throw Error(ErrorCode::kInvalid, "each must be a [[target]] table");
    std::map<std::string, std::string> values{{"target.address", ""},      {"target.topics", "all"},
                                              {"target.subdivision", "1"}, {"target.lead_ms", "0"},
                                              {"target.format", "float"},  {"target.hops", "1"},
                                              {"target.interface", ""}};
    forEachKey(*node.as_table(), "target.", [&](const std::string& key, const toml::node& value) {
      if (!values.contains(key)) {
        throw Error(ErrorCode::kUnknown,
                    "unknown key; a target has address, topics, subdivision, "
                    "lead_ms, format, hops and interface");
      }
      values[key] = textOf(value);
    });
    const HostPort to = HostPort::parse(values["target.address"], 0);
    if (to.port == 0) throw Error(ErrorCode::kInvalid, "its address must be HOST:PORT");
    const auto number = [&](const char* key) { return numberBetween(values[key], 0, kMaxBeat); };
    return {to,
            Feed::parse(values["target.topics"], number("target.subdivision"),
                        number("target.lead_ms"), values["target.format"]),
            wholeBetween(values["target.hops"], 0, 255), values["target.interface"]};
  }

  std::filesystem::path path_;
  Config& config_;
};

}  // namespace

void readConfigFile(const std::filesystem::path& path, Config& config) {
  const Text text = readText(path, kMebibyte);
  if (!text.warning.empty()) log::warn(text.warning);
  FileReader reader(path, config);
  try {
    reader.read(toml::parse(text.utf8), "");
  } catch (const toml::parse_error& fault) {
    throw Error(ErrorCode::kInvalid,
                reader.place(fault.source()) + std::string(fault.description()));
  }
}

}  // namespace tactus::server
