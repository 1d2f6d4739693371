#include "lib/stretch/modes/anchors.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/analysis.hpp"

namespace tactus::stretch {
namespace {

constexpr double kReachSeconds = 0.35;  // An anchor further off bends nothing.

// The most that holds may take of the time between two anchors.
constexpr double kShareAfter = 0.55;
constexpr double kShareBefore = 0.25;

}  // namespace

Anchors anchorsAround(const Source& source, Frame position) {
  if (!source.analysis) return {};
  const auto& transients = source.analysis->transients;
  const Frame frame = source.wrap(position);
  const auto next = std::ranges::upper_bound(transients, frame, {}, &Transient::frame);
  Anchors around;
  if (next != transients.begin()) around.last = std::prev(next)->frame;
  if (next != transients.end()) around.next = next->frame;
  if (!source.loops()) return around;

  const Frame passes = position - frame;
  if (passes > 0) around.last = std::max(around.last, source.loopStart);
  return {around.last + passes, std::min(around.next, source.loopEnd) + passes};
}

double frameOf(const Path& path, Frame position, double earliest, double latest) {
  constexpr int kMaxSteps = 24;
  constexpr double kTolerance = 0.002;
  const auto errorAt = [&](double frame) {
    return path.position(frame) - static_cast<double>(position);
  };
  // The Illinois method: one step on a straight path, and a few where a tempo step kinks it.
  double older = earliest;
  double olderError = errorAt(older);
  if (olderError >= 0) return earliest;
  double newer = latest;
  double newerError = errorAt(newer);
  if (newerError <= 0) return latest;
  for (int step = 0; step < kMaxSteps && std::abs(newerError) > kTolerance; ++step) {
    const double frame = newer - newerError * (newer - older) / (newerError - olderError);
    const double error = errorAt(frame);
    if ((error > 0) == (newerError > 0)) {
      olderError /= 2;
    } else {
      older = newer;
      olderError = newerError;
    }
    newer = frame;
    newerError = error;
  }
  return newer;
}

double heldPosition(const Source& source, const Path& path, double frame, Hold hold) {
  const double position = path.position(frame);
  const Anchors anchors = anchorsAround(source, floorFrame(position));
  const auto last = static_cast<double>(anchors.last);
  const auto next = static_cast<double>(anchors.next);
  const double reach = kReachSeconds * source.sampleRate;
  const double since = frame - frameOf(path, anchors.last, frame - reach, frame);
  const double until = frameOf(path, anchors.next, frame, frame + reach) - frame;

  const double room = std::min({since + until, next - last, reach});
  const double after = std::min(hold.after, kShareAfter * room);
  const double before = std::min(hold.before, kShareBefore * room);
  if (since <= after) return last + since;
  if (until <= before) return next - until;

  const double recovery = std::min(since + until, reach - 1) - after - before;
  double held = position;
  if (const double left = 1 - (since - after) / recovery; left > 0) {
    held += left * (last + after - path.position(frame - since + after));
  }
  if (const double left = 1 - (until - before) / recovery; left > 0) {
    held += left * (next - before - path.position(frame + until - before));
  }
  return std::max(last + after, std::min(held, next - before));
}

}  // namespace tactus::stretch
