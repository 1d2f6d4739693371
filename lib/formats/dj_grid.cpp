#include "lib/formats/dj_grid.hpp"

#include <algorithm>
#include <cmath>

#include "lib/formats/convert.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

Beats beatOfFirst(const Anchor& first, int beatsPerBar) {
  const double beforeItsBar = beatsOf(first.seconds.value, first.bpm).value - first.beatInBar;
  const double wholeBars = std::max(0.0, std::floor(beforeItsBar / beatsPerBar));
  return Beats(wholeBars * beatsPerBar + first.beatInBar);
}

/// Whether `beats` of the grid from one anchor arrive on the next, but for rounding.
bool meets(const Anchor& from, const Anchor& to, Beats beats, Precision precision) {
  const double length = secondsOf(beats, from.bpm);
  const double slack = 2 * precision.seconds.value + length * precision.bpm / from.bpm;
  return std::abs((to.seconds - from.seconds).value - length) <= slack;
}

}  // namespace

WarpMap toWarpMap(std::vector<Anchor> anchors, int beatsPerBar, Precision precision,
                  Report& report) {
  std::ranges::stable_sort(anchors, {}, [](const Anchor& anchor) { return anchor.seconds.value; });
  Anchor from = anchors.front();
  std::vector<WarpMarker> markers{{beatOfFirst(from, beatsPerBar), from.seconds}};
  if (markers.front().beat > Beats(0)) {
    markers.insert(markers.begin(),
                   {Beats(0), from.seconds - ClipSeconds(secondsOf(markers[0].beat, from.bpm))});
  }

  std::size_t crowded = 0;
  std::size_t shifted = 0;
  for (auto to = anchors.begin() + 1; to != anchors.end(); ++to) {
    const Beats start = markers.back().beat;
    const Beats beats(std::round(beatsOf((to->seconds - from.seconds).value, from.bpm).value));
    if (beats == Beats(0)) {
      markers.pop_back();
      ++crowded;
    } else if (const Beats steady = beats - Beats(1);
               steady > Beats(0) && !meets(from, *to, beats, precision)) {
      // The DJ program keeps the old grid right up to the anchor, so one beat takes the whole
      // shift.
      markers.push_back({start + steady, from.seconds + ClipSeconds(secondsOf(steady, from.bpm))});
      ++shifted;
    }
    markers.push_back({start + beats, to->seconds});
    from = *to;
  }

  if (crowded > 0) {
    report.leftOut.push_back(counted(crowded, "grid marker") + " within half a beat of the next");
  }
  if (shifted > 0) {
    report.notes.push_back("the grid shifts at " + counted(shifted, "marker") +
                           ", so the beat before is longer or shorter");
  }
  return WarpMap(std::move(markers), from.bpm);
}

}  // namespace tactus::formats
