// Maps that stand in for another: an excerpt of it, or its likeness in built-in shapes.

#include <algorithm>

#include <tactus/fit.hpp>
#include <tactus/tempo_map.hpp>

#include "lib/timeline/tempo_map_data.hpp"

namespace tactus {
namespace {

/// The pins that give `excerpt`, which has none yet, the timing of `whole` over these beats.
std::vector<Pin> pinsFor(const TempoMap& excerpt, const TempoMap& whole, Beats from, Beats to) {
  const std::vector<Pin>& pins = whole.pins();
  auto pin = std::partition_point(pins.begin(), pins.end(),
                                  [&](const Pin& each) { return each.beat <= from; });
  if (pin == pins.end() || to < Beats()) return {};

  // A beat to spare at each end, or the old pin if nearer: a sliver would give a noisy tempo.
  const Beats spare(1);
  const Beats start = std::max(from - spare, pin == pins.begin() ? Beats() : std::prev(pin)->beat);
  const SongSeconds shift = excerpt.secondsAt(start) - whole.secondsAt(start);
  std::vector<Pin> result;
  const auto keep = [&](Beats beat) { result.push_back({beat, whole.secondsAt(beat) + shift}); };
  if (start > Beats()) keep(start);
  for (; pin != pins.end() && pin->beat <= to; ++pin) keep(pin->beat);
  if (pin != pins.end()) keep(std::min(to + spare, pin->beat));
  return result;
}

bool isCustom(const TempoMarker& marker) { return marker.shape.kind() == Shape::Kind::kCustom; }

}  // namespace

TempoMap TempoMap::excerpt(Beats from, Beats to) const {
  checkFinite(from.value, "an excerpt's first beat");
  checkFinite(to.value, "an excerpt's last beat");
  to = std::max(from, to);

  // Whole ramps, and far enough out for the pins that pinsFor() adds.
  const double spare = pins().empty() ? 0 : 1;
  const std::size_t first = floorIndex(data_->byMarker.beats, from.value - spare);
  const std::size_t last = floorIndex(data_->byMarker.beats, to.value + spare);
  const double bpm = data_->bpmLeaving(first);
  std::vector<TempoMarker> kept;
  if (first > 0) kept.push_back({markers()[first - 1].beat, bpm});
  for (std::size_t i = first; i <= last && i < markers().size(); ++i) kept.push_back(markers()[i]);

  const TempoMap unpinned(bpm, kept);
  auto data = std::make_shared<Data>(bpm, std::move(kept), pinsFor(unpinned, *this, from, to),
                                     unpinned.data_.get());
  data->whole = data_;
  return TempoMap(std::move(data));
}

TempoMap TempoMap::withBuiltInShapes(SongSeconds tolerance) const {
  const auto customCount = std::count_if(markers().begin(), markers().end(), isCustom);
  if (customCount == 0) return *this;

  double initial = initialBpm();
  std::vector<TempoMarker> plain;
  for (std::size_t i = 0; i < markers().size(); ++i) {
    const TempoMarker& marker = markers()[i];
    if (!isCustom(marker)) {
      plain.push_back(marker);
      continue;
    }
    const Beats start(data_->byMarker.beats[i]);
    const Ramp& ramp = data_->byMarker.ramps[i];
    const auto tempo = [&](Beats beat) {
      return std::clamp(ramp.tempoAt(beat.value), kMinBpm, kMaxBpm);
    };
    const TempoMap fitted = fitTempo(tempo, marker.beat - start, tolerance / customCount);
    (plain.empty() ? initial : plain.back().jump.emplace()) = fitted.initialBpm();
    for (TempoMarker each : fitted.markers()) {
      each.beat += start;
      if (plain.empty() || each.beat > plain.back().beat) plain.push_back(each);
    }
    plain.back().beat = marker.beat;
    plain.back().jump = marker.bpmAfter();
  }
  return TempoMap(initial, std::move(plain), pins());
}

}  // namespace tactus
