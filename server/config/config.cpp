#include "server/config/config.hpp"

#include <cstdlib>
#include <map>
#include <set>

#include <CLI/CLI.hpp>

#include "lib/song/names.hpp"
#include "server/config/settings.hpp"
#include "version.hpp"

namespace tactus::server {
namespace {

std::string variableOf(const Setting& setting) {
  std::string name = std::string("TACTUS_") + setting.flag;
  for (char& letter : name) letter = letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
  return name;
}

void applySetting(const Setting& setting, const std::string& source, const std::string& text,
                  Config& config) {
  try {
    setting.set(config, text);
  } catch (const Error& error) {
    throw Error(error.code(), source + ": " + error.what());
  }
}

Address addressOf(std::string_view text) {
  if (const auto address = Address::parse(text)) return *address;
  throw Error(ErrorCode::kInvalid, quote(text) + " is not a numeric address, loopback or all");
}

bool hostHas(const Address& address) {
  try {
    const UdpSocket trial({address, 0});
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

std::vector<Endpoint> Config::endpoints(std::uint16_t listenPort) const {
  std::set<Address> addresses;
  const auto addBoth = [&](const char* v4, const char* v6) {
    addresses.insert(addressOf(v4));
    if (hostHas(addressOf(v6))) addresses.insert(addressOf(v6));
  };
  for (const std::string& item : listen) {
    if (item == "all" || item == "::") {
      addBoth("0.0.0.0", "::");
    } else if (item == "loopback" || item == "localhost") {
      addBoth("127.0.0.1", "::1");
    } else {
      addresses.insert(addressOf(item));
      // By default only loopback may edit, so it must stay within reach.
      if (!addressOf(item).isLoopback()) addBoth("127.0.0.1", "::1");
    }
  }
  if (addresses.empty()) throw Error(ErrorCode::kInvalid, "give an address, loopback or all");

  std::vector<Endpoint> result;
  for (const Address& address : addresses) {
    if (address.isAny() || !addresses.contains(address.any()))
      result.push_back({address, listenPort});
  }
  return result;
}

std::optional<Config> readConfig(int argc, const char* const* argv) {
  CLI::App app("The Tactus tempo server.", "tactusd");
  app.footer(
      "Each flag has a variable, such as TACTUS_HTTP_PORT. Flags beat variables, which beat the "
      "file.");
  app.set_version_flag("--version", std::string("tactusd ") + kVersion);
  app.option_defaults()->take_last();
  std::string file;
  app.add_option("--config", file, "A TOML file of settings.")
      ->type_name("FILE")
      ->envname("TACTUS_CONFIG");
  std::map<std::string, std::optional<std::string>> flags;
  for (const Setting& setting : settings()) {
    const std::string flag = std::string("--") + setting.flag;
    app.add_option_function<std::string>(
           flag, [&given = flags[flag]](const auto& text) { given = text; }, setting.help)
        ->type_name(setting.value);
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    app.exit(done);
    return std::nullopt;
  } catch (const CLI::ParseError& fault) {
    throw Error(ErrorCode::kInvalid, fault.what() + std::string("; see tactusd --help"));
  }

  Config config;
  if (!file.empty()) readConfigFile(file, config);
  for (const Setting& setting : settings()) {
    const std::string flag = std::string("--") + setting.flag;
    const std::string variable = variableOf(setting);
    if (const auto& given = flags[flag]) {
      applySetting(setting, flag, *given, config);
    } else if (const char* value = std::getenv(variable.c_str());
               value != nullptr && *value != '\0') {
      applySetting(setting, variable, value, config);
    }
  }
  return config;
}

}  // namespace tactus::server
