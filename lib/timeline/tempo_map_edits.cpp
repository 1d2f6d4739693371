#include <algorithm>
#include <string>

#include <tactus/error.hpp>
#include <tactus/tempo_map.hpp>

#include "lib/timeline/tempo_map_data.hpp"

namespace tactus {
namespace {

void checkAfterZero(Beats beat, const char* what) {
  checkBeat(beat);
  if (beat.value > 0) return;
  throw Error(ErrorCode::kRange, std::string(what) + " cannot be at beat " + decimal(beat.value) +
                                     "; give a beat above 0");
}

void check(const TempoMarker& marker) {
  checkTempo(marker.bpm);
  if (marker.jump) checkTempo(*marker.jump);
  checkBeat(marker.beat);
  if (marker.beat == Beats()) {
    throw Error(ErrorCode::kExists, "beat 0 holds the initial tempo; change that instead");
  }
  checkAfterZero(marker.beat, "a tempo marker");
}

void check(const Pin& pin) {
  checkAfterZero(pin.beat, "a pin");
  checkFinite(pin.seconds.value, "a pin's seconds");
}

Error taken(const char* what, Beats beat) {
  return {ErrorCode::kExists, std::string("there is a ") + what + " at beat " +
                                  decimal(beat.value) + " already; change it, or use another beat"};
}

Error missing(const char* what, Beats beat) {
  return {ErrorCode::kNotFound, std::string("there is no ") + what + " at beat " +
                                    decimal(beat.value) + "; list the map to see where they are"};
}

/// Checks markers or pins, and puts them in order.
template <typename Item>
std::vector<Item> sorted(std::vector<Item> items, const char* what) {
  checkMarkerCount(items.size());
  for (const Item& item : items) check(item);
  const auto earlier = [](const Item& a, const Item& b) { return a.beat < b.beat; };
  if (!std::is_sorted(items.begin(), items.end(), earlier)) {
    std::sort(items.begin(), items.end(), earlier);
  }
  const auto twin = std::adjacent_find(items.begin(), items.end(), std::not_fn(earlier));
  if (twin != items.end()) throw taken(what, twin->beat);
  return items;
}

template <typename Item>
auto firstFrom(const std::vector<Item>& items, Beats beat) {
  return std::partition_point(items.begin(), items.end(),
                              [&](const Item& item) { return item.beat < beat; });
}

/// A copy with `item` in its place, instead of any that is on its beat.
template <typename Item>
std::vector<Item> with(const std::vector<Item>& items, const Item& item) {
  auto place = firstFrom(items, item.beat);
  std::vector<Item> result;
  result.reserve(items.size() + 1);
  result.insert(result.end(), items.begin(), place);
  result.push_back(item);
  if (place != items.end() && place->beat == item.beat) ++place;
  result.insert(result.end(), place, items.end());
  return result;
}

template <typename Item>
void erase(std::vector<Item>& items, Beats beat, const char* what) {
  checkBeat(beat);
  const auto place = firstFrom(items, beat);
  if (place == items.end() || place->beat != beat) throw missing(what, beat);
  items.erase(place);
}

constexpr const char* kMarker = "tempo marker";
constexpr const char* kPin = "pin";

const TempoMarker& markerAt(const TempoMap& map, Beats beat) {
  checkBeat(beat);
  if (beat == Beats()) {
    throw Error(
        ErrorCode::kInvalid,
        "beat 0 holds the initial tempo, which cannot move, jump or go; only its BPM changes");
  }
  const auto index = map.find(beat);
  if (!index) throw missing(kMarker, beat);
  return map.markers()[*index];
}

}  // namespace

TempoMap::TempoMap(double initialBpm, std::vector<TempoMarker> markers, std::vector<Pin> pins) {
  checkTempo(initialBpm);
  data_ = std::make_shared<const Data>(initialBpm, sorted(std::move(markers), kMarker),
                                       sorted(std::move(pins), kPin));
}

TempoMap TempoMap::edited(double initialBpm, std::vector<TempoMarker> markers,
                          std::vector<Pin> pins) const {
  return TempoMap(
      std::make_shared<const Data>(initialBpm, std::move(markers), std::move(pins), data_.get()));
}

TempoMap TempoMap::add(const TempoMarker& marker) const {
  check(marker);
  if (find(marker.beat)) throw taken(kMarker, marker.beat);
  return edited(initialBpm(), with(markers(), marker), pins());
}

TempoMap TempoMap::change(Beats beat, const TempoMarker& marker) const {
  if (beat == Beats() && marker.beat == Beats() && !marker.jump) {
    checkTempo(marker.bpm);
    return edited(marker.bpm, markers(), pins());
  }
  const bool moves = markerAt(*this, beat).beat != marker.beat;
  check(marker);
  if (moves && find(marker.beat)) throw taken(kMarker, marker.beat);
  std::vector<TempoMarker> changed = with(markers(), marker);
  if (moves) erase(changed, beat, kMarker);
  return edited(initialBpm(), std::move(changed), pins());
}

TempoMap TempoMap::jump(Beats beat, std::optional<double> bpm) const {
  TempoMarker marker = markerAt(*this, beat);
  marker.jump = bpm;
  return change(beat, marker);
}

TempoMap TempoMap::remove(Beats beat) const {
  const TempoMarker& marker = markerAt(*this, beat);
  std::vector<TempoMarker> rest = markers();
  erase(rest, marker.beat, kMarker);
  return edited(initialBpm(), std::move(rest), pins());
}

TempoMap TempoMap::pin(Beats beat, SongSeconds seconds) const {
  const Pin added{beat, seconds};
  check(added);
  return edited(initialBpm(), markers(), with(pins(), added));
}

TempoMap TempoMap::unpin(Beats beat) const {
  std::vector<Pin> rest = pins();
  erase(rest, beat, kPin);
  return edited(initialBpm(), markers(), std::move(rest));
}

}  // namespace tactus
