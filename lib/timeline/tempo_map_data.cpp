#include "lib/timeline/tempo_map_data.hpp"

#include <algorithm>

#include <tactus/error.hpp>

namespace tactus {

TempoMap::Data::Data(double initial, std::vector<TempoMarker> sortedMarkers,
                     std::vector<Pin> sortedPins, const Data* donor)
    : initialBpm(initial), markers(std::move(sortedMarkers)), pins(std::move(sortedPins)) {
  checkMarkerCount(markers.size());
  checkMarkerCount(pins.size());
  buildRamps(donor);
  buildMarkerLayer();
  buildPinLayer();
}

bool TempoMap::Data::sameRamp(std::size_t index, const Data& other,
                              std::size_t otherIndex) const noexcept {
  const Beats start = index == 0 ? Beats() : markers[index - 1].beat;
  return markers[index] == other.markers[otherIndex] &&
         start.value == other.byMarker.beats[otherIndex] &&
         bpmLeaving(index) == other.bpmLeaving(otherIndex);
}

void TempoMap::Data::buildRamps(const Data* donor) {
  const std::size_t count = markers.size();
  const std::size_t donated = donor ? donor->markers.size() : 0;
  const std::size_t most = std::min(count, donated);
  std::size_t head = 0;
  while (head < most && sameRamp(head, *donor, head)) ++head;
  std::size_t tail = 0;
  while (head + tail < most && sameRamp(count - tail - 1, *donor, donated - tail - 1)) ++tail;

  std::vector<Ramp>& ramps = byMarker.ramps;
  ramps.reserve(count + 1);
  for (std::size_t i = 0; i < head; ++i) ramps.push_back(donor->byMarker.ramps[i]);
  Profiles profiles;
  for (std::size_t i = head; i < count - tail; ++i) {
    const TempoMarker& marker = markers[i];
    const Beats length = marker.beat - (i == 0 ? Beats() : markers[i - 1].beat);
    ramps.emplace_back(bpmLeaving(i), marker.bpm, length.value, marker.shape.kind(),
                       profiles.get(marker.shape, bpmLeaving(i), marker.bpm));
  }
  for (std::size_t i = donated - tail; i < donated; ++i) ramps.push_back(donor->byMarker.ramps[i]);
  ramps.emplace_back(bpmLeaving(count));
}

void TempoMap::Data::buildMarkerLayer() {
  byMarker.beats.resize(markers.size() + 1);
  byMarker.written.resize(markers.size() + 1);
  ExactSum written;
  for (std::size_t i = 0; i < markers.size(); ++i) {
    written.add(byMarker.ramps[i].duration());
    byMarker.beats[i + 1] = markers[i].beat.value;
    byMarker.written[i + 1] = written.value();
  }
}

void TempoMap::Data::buildPinLayer() {
  byPin.beats = byPin.written = byPin.seconds = {0};
  std::size_t ramp = 0;
  for (const Pin& pin : pins) {
    if (pin.seconds.value <= byPin.seconds.back()) {
      throw Error(ErrorCode::kConflict,
                  "beat " + decimal(pin.beat.value) + " at " + decimal(pin.seconds.value) +
                      " s would not come after beat " + decimal(byPin.beats.back()) + " at " +
                      decimal(byPin.seconds.back()) + " s; pins must rise in beats and in seconds");
    }
    ramp = floorIndex(byMarker.beats, pin.beat.value, ramp);
    const double written = writtenAt(pin.beat.value, ramp);
    byPin.factors.push_back((written - byPin.written.back()) /
                            (pin.seconds.value - byPin.seconds.back()));
    byPin.beats.push_back(pin.beat.value);
    byPin.written.push_back(written);
    byPin.seconds.push_back(pin.seconds.value);
    checkPinnedTempo(byPin.factors.size() - 1);
  }
  byPin.factors.push_back(1);
}

void TempoMap::Data::checkPinnedTempo(std::size_t pin) const {
  // A pin that asks for exactly 999 BPM must not be refused for a rounding error.
  constexpr double kSlack = 1e-7;
  const double from = byPin.beats[pin];
  const double to = byPin.beats[pin + 1];
  const auto check = [&](double written) {
    const double bpm = written * byPin.factors[pin];
    if (bpm >= kMinBpm * (1 - kSlack) && bpm <= kMaxBpm * (1 + kSlack)) return;
    throw Error(ErrorCode::kRange, "the pin at beat " + decimal(to) + " would take the tempo to " +
                                       decimal(bpm) +
                                       ", outside 1 to 999 BPM; move the pin, or unpin it");
  };
  // A ramp's extremes are at its ends.
  const std::vector<double>& beats = byMarker.beats;
  for (std::size_t i = floorIndex(beats, from); i < beats.size() && beats[i] < to; ++i) {
    check(writtenTempoAt(std::max(from, beats[i]), i));
    check(writtenTempoAt(i + 1 < beats.size() ? std::min(to, beats[i + 1]) : to, i));
  }
}

}  // namespace tactus
