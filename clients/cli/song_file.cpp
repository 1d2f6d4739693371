#include "clients/cli/song_file.hpp"

#include <algorithm>
#include <cctype>

#include <nlohmann/json.hpp>
#include <tactus/error.hpp>

#include "lib/formats/words.hpp"
#include "proto/json.hpp"
#include "proto/song_codec.hpp"

namespace tactus::cli {
namespace {

using Json = nlohmann::json;
/// Keeps the schema's order, but finds a key slowly, so it is never given a user's file.
using OrderedJson = nlohmann::ordered_json;

/// Indented, but with each marker or point on one line, so that a map reads as a table.
void print(const OrderedJson& value, const std::string& indent, std::string& out) {
  if (!value.is_structured()) {
    out += value.dump();
    return;
  }
  const bool flat = std::none_of(value.begin(), value.end(),
                                 [](const OrderedJson& item) { return item.is_structured(); });
  const std::string inner = indent + "  ";
  out += value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (item != value.begin()) out += flat ? ", " : ",";
    if (!flat) out.append("\n").append(inner);
    if (value.is_object()) out.append(OrderedJson(item.key()).dump()).append(": ");
    print(*item, inner, out);
  }
  if (!flat) out.append("\n").append(indent);
  out += value.is_object() ? '}' : ']';
}

/// "initialBpm" and "INITIAL_BPM" are "initial_bpm".
std::string snakeCase(std::string_view key) {
  std::string spaced;
  for (const unsigned char letter : key) {
    const bool afterLower =
        !spaced.empty() && std::islower(static_cast<unsigned char>(spaced.back()));
    if (afterLower && std::isupper(letter)) spaced += '_';
    spaced += static_cast<char>(letter);
  }
  return formats::lowerCase(spaced);
}

/// Gives an object's own keys the schema's spelling.
void respell(Json& object) {
  Json respelt = Json::object();
  for (auto item = object.begin(); item != object.end(); ++item) {
    const std::string key = snakeCase(item.key());
    if (!respelt.emplace(key, std::move(*item)).second) {
      throw Error(ErrorCode::kInvalid, quote(key) + " is given twice, in different letter case");
    }
  }
  object = std::move(respelt);
}

/// Gives keys and keywords the schema's spelling. Refuses what would do harm further on: nesting
/// that overflows the stack, and a null, which protobuf reads as zero.
void tidy(Json& value, const std::string& key, int depth) {
  constexpr int kDeepest = 16;
  if (depth > kDeepest) throw Error(ErrorCode::kRange, "the JSON nests deeper than a song does");
  if (value.is_null()) {
    throw Error(ErrorCode::kInvalid, quote(key) + " is null; give it a value or remove it");
  }
  if (value.is_string() && (key == "shape" || key == "mode" || key == "scale")) {
    value = formats::lowerCase(formats::trim(value.get<std::string>()));
  } else if (value.is_array()) {
    for (Json& item : value) tidy(item, key, depth + 1);
  } else if (value.is_object()) {
    respell(value);
    for (auto item = value.begin(); item != value.end(); ++item) tidy(*item, item.key(), depth + 1);
  }
}

void checkFormat(const Json& file) {
  if (!file.contains("format") || !file["format"].is_number() || file["format"] < 1) {
    throw Error(ErrorCode::kInvalid,
                R"(this JSON is not a Tactus song: it needs a number such as "format": 1)");
  }
  if (file["format"] > kSongFormat) {
    throw Error(ErrorCode::kInvalid, "the song is in format " + file["format"].dump() +
                                         ", which is newer than this release reads (" +
                                         std::to_string(kSongFormat) + "); upgrade Tactus");
  }
  if (!file.contains("song") || !file["song"].is_object()) {
    throw Error(ErrorCode::kInvalid, R"(the file has no "song": {...})");
  }
}

/// Protobuf would make a missing setting zero, and so silence a deck that has no "gain".
void fillDefaults(Json& song) {
  const auto fill = [](Json& part, const google::protobuf::Message& defaults) {
    if (!part.is_object()) return;
    Json filled = Json::parse(proto::toJson(defaults));
    filled.update(part);
    part = std::move(filled);
  };
  if (song.contains("canvas")) fill(song["canvas"], proto::encode(Canvas()));
  if (song.contains("click")) fill(song["click"], proto::encode(Click()));
  if (song.contains("map")) fill(song["map"], proto::encode(TempoMap()));
  for (auto& deck : song["decks"]) fill(deck, proto::encode("", Deck()));
  for (auto& clip : song["clips"]) {
    if (clip.contains("stiffness")) fill(clip["stiffness"], proto::encode(Stiffness()));
  }
}

Json parse(std::string_view utf8) {
  try {
    return Json::parse(utf8, nullptr, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& fault) {
    constexpr std::size_t kLongestCause = 300;
    const std::string_view cause = fault.what();
    const std::string_view withoutId = cause.substr(cause.find(' ') + 1);
    throw Error(ErrorCode::kInvalid, printable(truncated(withoutId, kLongestCause)));
  }
}

}  // namespace

bool looksLikeSongFile(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::size_t first = bytes.find_first_not_of("\xEF\xBB\xBF\xFE\xFF\0 \t\r\n"sv);
  return first != std::string_view::npos &&
         (bytes[first] == '{' || bytes[first] == '/' ||
          bytes.substr(first).starts_with("```json") || bytes.substr(first).starts_with("```\n{"));
}

std::string writeSongFile(const Song& song) {
  pb::Song message = proto::encode(song);
  // The daemon solves these again from the stiffness, and they would bury what people wrote.
  for (pb::Clip& clip : *message.mutable_clips()) clip.clear_solved();
  std::string out;
  print({{"format", kSongFormat}, {"song", OrderedJson::parse(proto::toJson(message))}}, "", out);
  return out + '\n';
}

Song readSongFile(std::string_view utf8) {
  Json file = parse(utf8);
  if (file.is_object()) respell(file);
  checkFormat(file);
  tidy(file["song"], "song", 0);
  fillDefaults(file["song"]);
  pb::Song song;
  proto::fromJson(file["song"].dump(), song);
  return proto::decode(song);
}

}  // namespace tactus::cli
