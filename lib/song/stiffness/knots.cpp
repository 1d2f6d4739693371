#include "lib/song/stiffness/knots.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

namespace tactus::stiffness {
namespace {

using Knots = std::vector<Knot>;
using Cause = Knot::Cause;

/// Places nearer than this, in beats or in seconds, are one place.
constexpr double kSamePlace = 1e-6;
/// A knot this near an attack holds it well enough, and an anchor as well would stretch its start.
constexpr ClipSeconds kAnchorReach{0.02};
constexpr double kQuartersPerWholeNote = 4;

Knots fixedKnots(const WarpMap& warp, ClipSeconds duration) {
  Knots knots;
  const std::vector<WarpMarker>& markers = warp.markers();
  if (markers.empty() || markers.front().seconds.value > 0) {
    const Beats start = warp.beatAt(ClipSeconds(0));
    if (markers.empty() || start < markers.front().beat)
      knots.push_back({start, {}, Cause::kStart});
  }
  for (const WarpMarker& marker : markers) {
    knots.push_back({marker.beat, marker.seconds, Cause::kMarker});
  }
  if (duration.value > knots.back().seconds.value + kSamePlace) {
    knots.push_back({warp.beatAt(duration), duration, Cause::kEnd});
  }
  return knots;
}

double beatsInPair(const Stiffness& settings) {
  return 2 * kQuartersPerWholeNote / settings.swingDivision;
}

/// Moves each second note later, unless that would move a marker or pass one.
Knots swung(const Knots& knots, const WarpMap& warp, const Stiffness& settings) {
  const double pair = beatsInPair(settings);
  checkMarkerCount(
      static_cast<std::size_t>(2 * (knots.back().beat - knots.front().beat).value / pair));
  Knots result{knots.front()};
  for (std::size_t next = 1; next < knots.size(); ++next) {
    const double from = knots[next - 1].beat.value + kSamePlace;
    const double to = knots[next].beat.value - kSamePlace;
    const auto move = [&](double straight, double heard) {
      if (std::min(straight, heard) <= from || std::max(straight, heard) >= to) return;
      result.push_back({Beats(heard), warp.secondsAt(Beats(straight)), Cause::kSwing});
    };
    for (auto index = static_cast<long long>(std::floor(from / pair)); index * pair < to; ++index) {
      move(index * pair, index * pair);
      move((index + Stiffness::kStraight) * pair, (index + settings.swing) * pair);
    }
    result.push_back(knots[next]);
  }
  return result;
}

/// Adds a knot on the straight line at each of the sorted `seconds` that has none within `reach`.
Knots subdivided(const Knots& knots, const std::vector<ClipSeconds>& seconds, Cause cause,
                 ClipSeconds reach) {
  Knots result{knots.front()};
  auto at = seconds.begin();
  for (std::size_t next = 1; next < knots.size(); ++next) {
    const Knot& from = knots[next - 1];
    const Knot& to = knots[next];
    for (; at != seconds.end() && *at + reach < to.seconds; ++at) {
      if (*at - reach <= result.back().seconds) continue;
      const double share = (*at - from.seconds) / (to.seconds - from.seconds);
      result.push_back({from.beat + (to.beat - from.beat) * share, *at, cause});
    }
    result.push_back(to);
  }
  return result;
}

const Emphasis* emphasisAt(const std::vector<Emphasis>& emphases, ClipSeconds at) {
  const auto found = std::ranges::upper_bound(emphases, at, {}, &Emphasis::end);
  return found != emphases.end() && found->start <= at ? &*found : nullptr;
}

/// Lengthens the emphasised segments between two fixed knots, and shortens the rest in proportion.
void emphasiseBetween(std::span<Knot> knots, const std::vector<Emphasis>& emphases) {
  const auto emphasisBefore = [&](std::size_t i) {
    return emphasisAt(emphases, (knots[i - 1].seconds + knots[i].seconds) / 2);
  };
  const Emphasis* last = nullptr;
  Beats plain;
  Beats spare = knots.back().beat - knots.front().beat;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    const Beats length = knots[i].beat - knots[i - 1].beat;
    const Emphasis* emphasis = emphasisBefore(i);
    if (emphasis == nullptr) {
      plain += length;
      continue;
    }
    spare -= length * emphasis->factor;
    last = emphasis;
  }
  if (last == nullptr) return;
  if (plain.value <= 0 || spare.value <= kSamePlace) {
    throw Error(ErrorCode::kConflict,
                "the emphasis from " + decimal(last->start.value) + " s to " +
                    decimal(last->end.value) + " s conflicts with " + knots.front().name() +
                    " and " + knots.back().name() +
                    ", which leave it no room; make it shorter or weaker, or remove a marker");
  }
  Beats was = knots.front().beat;
  for (std::size_t i = 1; i + 1 < knots.size(); ++i) {
    const Emphasis* emphasis = emphasisBefore(i);
    const Beats length = knots[i].beat - was;
    was = knots[i].beat;
    knots[i].beat = knots[i - 1].beat + length * (emphasis ? emphasis->factor : spare / plain);
  }
}

Knots emphasised(const Knots& knots, const std::vector<Emphasis>& emphases) {
  std::vector<ClipSeconds> edges;
  for (const Emphasis& emphasis : emphases)
    edges.insert(edges.end(), {emphasis.start, emphasis.end});
  Knots result = subdivided(knots, edges, Cause::kEmphasis, ClipSeconds(kSamePlace));
  std::size_t from = 0;
  for (std::size_t to = 1; to < result.size(); ++to) {
    if (!result[to].fixed()) continue;
    emphasiseBetween(std::span(result).subspan(from, to - from + 1), emphases);
    from = to;
  }
  return result;
}

}  // namespace

std::string Knot::name() const {
  switch (cause) {
    case Cause::kStart:
      return "the clip's start";
    case Cause::kEnd:
      return "the clip's end";
    case Cause::kMarker:
      return "the warp marker at beat " + decimal(beat.value);
    case Cause::kSwing:
      return "the swing at beat " + decimal(beat.value);
    case Cause::kEmphasis:
      return "the emphasis at " + decimal(seconds.value) + " s";
    case Cause::kAnchor:
      break;
  }
  return "the anchor at " + decimal(seconds.value) + " s";
}

std::vector<Knot> knotsOf(const WarpMap& warp, ClipSeconds duration, const Stiffness& settings) {
  Knots knots = fixedKnots(warp, duration);
  if (settings.swing != Stiffness::kStraight) knots = swung(knots, warp, settings);
  knots = emphasised(knots, settings.emphases);
  return subdivided(knots, settings.anchors, Cause::kAnchor, kAnchorReach);
}

const WarpMarker* markerInSwingsWay(const WarpMap& warp, const Stiffness& settings) {
  if (settings.swing == Stiffness::kStraight) return nullptr;
  const auto [low, high] = std::minmax(settings.swing, Stiffness::kStraight);
  for (const WarpMarker& marker : warp.markers()) {
    const double pairs = marker.beat.value / beatsInPair(settings);
    const double share = pairs - std::floor(pairs);
    if (share >= low - kSamePlace && share <= high + kSamePlace) return &marker;
  }
  return nullptr;
}

}  // namespace tactus::stiffness
