#include "clients/cli/stiffness_solve.hpp"

#include <algorithm>
#include <cmath>
#include <iostream>

#include <nlohmann/json.hpp>
#include <tactus/error.hpp>

#include "lib/formats/text.hpp"
#include "lib/song/names.hpp"
#include "lib/song/stiffness/settings.hpp"
#include "lib/song/stiffness/solver.hpp"

namespace tactus::cli {
namespace {

using Json = nlohmann::json;

constexpr std::size_t kLargestCase = 512 * kMebibyte;
constexpr double kMostSprings = 1e15;
/// The last four are a reference case's label and answers.
constexpr std::string_view kCaseKeys[] = {"rest",      "stiffness", "length", "mu",
                                          "pins",      "limits",    "name",   "feasible",
                                          "objective", "stretch"};

[[noreturn]] void refuseKey(const char* key, const std::string& form) {
  throw Error(ErrorCode::kInvalid, std::string("give \"") + key + "\" as " + form);
}

double numberAt(const Json& value, const char* key, const char* form) {
  if (!value.is_number()) refuseKey(key, form);
  return value.get<double>();
}

std::vector<double> springValues(const Json& list, const char* key) {
  constexpr const char* kForm = "a list with a number for each spring";
  if (!list.is_array()) refuseKey(key, kForm);
  std::vector<double> values;
  for (const Json& value : list) values.push_back(numberAt(value, key, kForm));
  return values;
}

std::vector<stiffness::Pin> springPins(const Json& list) {
  constexpr const char* kForm = "a list of pairs: [a whole number of springs, their length]";
  if (!list.is_array() && !list.is_null()) refuseKey("pins", kForm);
  std::vector<stiffness::Pin> pins;
  for (const Json& pin : list) {
    if (!pin.is_array() || pin.size() != 2) refuseKey("pins", kForm);
    const double springs = numberAt(pin[0], "pins", kForm);
    if (springs != std::clamp(std::floor(springs), 0.0, kMostSprings)) refuseKey("pins", kForm);
    pins.push_back({static_cast<std::size_t>(springs), numberAt(pin[1], "pins", kForm)});
  }
  return pins;
}

stiffness::Limits stretchLimits(const Json& pair) {
  constexpr const char* kForm = "[least stretch, greatest stretch], with null for no limit";
  stiffness::Limits limits;
  if (pair.is_null()) return limits;
  if (!pair.is_array() || pair.size() != 2) refuseKey("limits", kForm);
  if (!pair[0].is_null()) limits.least = numberAt(pair[0], "limits", kForm);
  if (!pair[1].is_null()) limits.greatest = numberAt(pair[1], "limits", kForm);
  return limits;
}

Json readCase(const std::string& path) {
  const Text text = readText(path, kLargestCase);
  if (!text.warning.empty()) std::cerr << "tactus: " << printable(text.warning) << '\n';
  try {
    return Json::parse(text.utf8);
  } catch (const Json::exception& fault) {
    throw Error(ErrorCode::kInvalid, quote(path) + " is not JSON: " + fault.what());
  }
}

stiffness::Problem springProblem(Json json) {
  if (!json.is_object()) {
    throw Error(ErrorCode::kInvalid,
                R"(give one case, as an object with "rest", "stiffness" and "length")");
  }
  for (const auto& item : json.items()) {
    if (std::ranges::find(kCaseKeys, item.key()) != std::end(kCaseKeys)) continue;
    std::cerr << "tactus: ignoring the unknown key " << quote(item.key()) << '\n';
  }
  return {
      .rest = springValues(json["rest"], "rest"),
      .stiffness = springValues(json["stiffness"], "stiffness"),
      .length = numberAt(json["length"], "length", "a number"),
      .mu = json["mu"].is_null() ? Stiffness::kDefaultMu : numberAt(json["mu"], "mu", "a number"),
      .pins = springPins(json["pins"]),
      .limits = stretchLimits(json["limits"])};
}

}  // namespace

int solveStiffness(const Invocation& invocation) {
  if (invocation.words.size() != 1) {
    throw Error(ErrorCode::kInvalid, "name one file: tactus stiffness solve FILE.json");
  }
  const stiffness::Solution solution = solve(springProblem(readCase(invocation.words.front())));
  std::cout << Json{{"objective", solution.objective}, {"stretch", solution.stretch}} << '\n';
  return 0;
}

}  // namespace tactus::cli
