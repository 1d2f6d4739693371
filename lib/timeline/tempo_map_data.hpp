#pragma once

#include <memory>
#include <vector>

#include <tactus/tempo_map.hpp>

#include "lib/timeline/numeric.hpp"
#include "lib/timeline/ramp.hpp"

namespace tactus {

/// A map in two layers. The markers take beats to *written* seconds, as if there were no pins. The
/// pins then take written seconds to song seconds, along a straight line from each to the next,
/// which is why a pin may fall in the middle of a ramp.
struct TempoMap::Data {
  /// Entry 0 of each column is beat 0, and entry i + 1 is markers[i].
  struct MarkerLayer {
    std::vector<double> beats;
    std::vector<double> written;
    /// ramps[i] leaves beats[i].
    std::vector<Ramp> ramps;
  };

  /// Entry 0 of each column is beat 0, and entry i + 1 is pins[i].
  struct PinLayer {
    std::vector<double> beats;
    std::vector<double> written;
    std::vector<double> seconds;
    /// Multiplies the tempo up to the next pin.
    std::vector<double> factors;
  };

  /// Takes markers and pins that are sorted and sound. Ramps that an earlier map, `donor`, has in
  /// common at its start and its end are reused, tables and all.
  Data(double initial, std::vector<TempoMarker> sortedMarkers, std::vector<Pin> sortedPins,
       const Data* donor = nullptr);

  double writtenAt(double beat, std::size_t ramp) const noexcept {
    return byMarker.written[ramp] + byMarker.ramps[ramp].secondsAt(beat - byMarker.beats[ramp]);
  }
  double writtenTempoAt(double beat, std::size_t ramp) const noexcept {
    return byMarker.ramps[ramp].tempoAt(beat - byMarker.beats[ramp]);
  }
  /// The tempo with which ramp `index` starts.
  double bpmLeaving(std::size_t index) const noexcept {
    return index == 0 ? initialBpm : markers[index - 1].bpmAfter();
  }

  // The queries. `ramp` and `pin` find the index of a key in a column of their layer.
  template <typename Find>
  SongSeconds secondsAt(Beats beat, Find ramp, Find pin) const noexcept;
  template <typename Find>
  Beats beatAt(SongSeconds seconds, Find ramp, Find pin) const noexcept;
  template <typename Find>
  double tempoAt(Beats beat, Find ramp, Find pin) const noexcept;

  double initialBpm;
  std::vector<TempoMarker> markers;
  std::vector<Pin> pins;
  MarkerLayer byMarker;
  PinLayer byPin;
  /// Set in an excerpt.
  std::weak_ptr<const Data> whole;

 private:
  bool sameRamp(std::size_t index, const Data& other, std::size_t otherIndex) const noexcept;
  void buildRamps(const Data* donor);
  void buildMarkerLayer();
  void buildPinLayer();
  void checkPinnedTempo(std::size_t pin) const;
};

}  // namespace tactus
