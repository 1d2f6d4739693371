#include <algorithm>

#include <tactus/error.hpp>
#include <tactus/tempo_map.hpp>

#include "lib/timeline/tempo_map_data.hpp"

namespace tactus {
namespace {

struct Bisect {
  std::size_t operator()(const std::vector<double>& column, double key) const noexcept {
    return floorIndex(column, key);
  }
};

struct Walk {
  std::size_t operator()(const std::vector<double>& column, double key) const noexcept {
    return place = floorIndex(column, key, place);
  }

  std::size_t& place;
};

}  // namespace

template <typename Find>
SongSeconds TempoMap::Data::secondsAt(Beats beat, Find ramp, Find pin) const noexcept {
  if (beat.value <= 0) return SongSeconds(Ramp(initialBpm).secondsAt(beat.value));
  const double written = writtenAt(beat.value, ramp(byMarker.beats, beat.value));
  if (pins.empty()) return SongSeconds(written);
  const std::size_t i = pin(byPin.beats, beat.value);
  return SongSeconds(byPin.seconds[i] + (written - byPin.written[i]) / byPin.factors[i]);
}

template <typename Find>
Beats TempoMap::Data::beatAt(SongSeconds seconds, Find ramp, Find pin) const noexcept {
  if (seconds.value <= 0) return Beats(Ramp(initialBpm).beatsAt(seconds.value));
  double written = seconds.value;
  if (!pins.empty()) {
    const std::size_t i = pin(byPin.seconds, seconds.value);
    if (seconds.value == byPin.seconds[i]) return Beats(byPin.beats[i]);
    written = byPin.written[i] + (seconds.value - byPin.seconds[i]) * byPin.factors[i];
  }
  const std::size_t i = ramp(byMarker.written, written);
  return Beats(byMarker.beats[i] + byMarker.ramps[i].beatsAt(written - byMarker.written[i]));
}

template <typename Find>
double TempoMap::Data::tempoAt(Beats beat, Find ramp, Find pin) const noexcept {
  if (beat.value < 0) return initialBpm;
  return writtenTempoAt(beat.value, ramp(byMarker.beats, beat.value)) *
         byPin.factors[pin(byPin.beats, beat.value)];
}

SongSeconds TempoMap::secondsAt(Beats beat) const noexcept {
  return data_->secondsAt(beat, Bisect(), Bisect());
}

Beats TempoMap::beatAt(SongSeconds seconds) const noexcept {
  return data_->beatAt(seconds, Bisect(), Bisect());
}

double TempoMap::tempoAt(Beats beat) const noexcept {
  return data_->tempoAt(beat, Bisect(), Bisect());
}

double TempoMap::tempoAt(SongSeconds seconds) const noexcept { return tempoAt(beatAt(seconds)); }

SongSeconds TempoMap::Cursor::secondsAt(Beats beat) noexcept {
  return map_.data_->secondsAt(beat, Walk{ramp_}, Walk{pin_});
}

Beats TempoMap::Cursor::beatAt(SongSeconds seconds) noexcept {
  return map_.data_->beatAt(seconds, Walk{ramp_}, Walk{pin_});
}

double TempoMap::Cursor::tempoAt(Beats beat) noexcept {
  return map_.data_->tempoAt(beat, Walk{ramp_}, Walk{pin_});
}

double TempoMap::Cursor::tempoAt(SongSeconds seconds) noexcept { return tempoAt(beatAt(seconds)); }

double TempoMap::initialBpm() const noexcept { return data_->initialBpm; }
const std::vector<TempoMarker>& TempoMap::markers() const noexcept { return data_->markers; }
const std::vector<Pin>& TempoMap::pins() const noexcept { return data_->pins; }

std::optional<std::size_t> TempoMap::find(Beats beat) const noexcept {
  const std::vector<double>& beats = data_->byMarker.beats;
  const std::size_t index = floorIndex(beats, beat.value);
  if (index == 0 || beats[index] != beat.value) return std::nullopt;
  return index - 1;
}

TempoSegment TempoMap::segment(std::size_t index) const {
  if (index >= markers().size()) {
    throw Error(ErrorCode::kNotFound, "there is no marker " + std::to_string(index) +
                                          "; the map has " + std::to_string(markers().size()));
  }
  const TempoMarker& marker = markers()[index];
  const Beats start(data_->byMarker.beats[index]);
  return {.startBeat = start,
          .endBeat = marker.beat,
          .startSeconds = secondsAt(start),
          .endSeconds = secondsAt(marker.beat),
          .startBpm = data_->bpmLeaving(index),
          .endBpm = marker.bpm,
          .shape = marker.shape,
          .jump = marker.jump};
}

std::optional<Beats> TempoMap::nextCorner(Beats beat) const noexcept {
  std::optional<Beats> corner;
  for (const std::vector<double>* beats : {&data_->byMarker.beats, &data_->byPin.beats}) {
    const auto next = std::upper_bound(beats->begin(), beats->end(), beat.value);
    if (next != beats->end() && (!corner || *next < corner->value)) corner = Beats(*next);
  }
  return corner;
}

bool TempoMap::isExcerptOf(const TempoMap& whole) const noexcept {
  return !data_->whole.owner_before(whole.data_) && !whole.data_.owner_before(data_->whole);
}

bool TempoMap::operator==(const TempoMap& other) const noexcept {
  return identical(other) || (initialBpm() == other.initialBpm() && markers() == other.markers() &&
                              pins() == other.pins());
}

}  // namespace tactus
