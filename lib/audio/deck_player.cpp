#include "lib/audio/deck_player.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::audio {
namespace {

/// A cue's time is rounded to the nanosecond, so its beat may fall short by up to this.
constexpr Beats kRounding{1e-6};
/// An error of up to 2 ms, as when a tempo change arrives late, is worked off over 20 ms, at no
/// more than a tenth off the speed. That is less audible than a crossfade.
constexpr double kLargestGlideSeconds = 0.002;
constexpr double kGlideSeconds = 0.02;

}  // namespace

class DeckPlayer::CoursePath final : public stretch::Path {
 public:
  CoursePath(const Course& course, const Playhead& playhead, double pitch)
      : course_(course), playhead_(playhead), pitch_(pitch) {}

  double position(double frame) const override { return course_.position(playhead_, frame); }
  double pitch(double /*frame*/) const override { return pitch_; }

 private:
  const Course& course_;
  const Playhead& playhead_;
  double pitch_;
};

double DeckPlayer::Course::position(const Playhead& playhead, double frame) const noexcept {
  const double exact = take->frameAt(playhead.beatAt(frame) - origin);
  return glideLeft == 0 ? exact : exact + error * std::clamp(1 - frame / glideLeft, 0.0, 1.0);
}

DeckPlayer::DeckPlayer(Format format)
    : format_(format),
      voice_(format.rate),
      fader_(format.fadeFrames()),
      left_(Bus::capacity(format)),
      right_(Bus::capacity(format)) {}

std::optional<Beats> DeckPlayer::cue(const DeckPlan& plan, const Playhead& previous,
                                     const Playhead& next, Bus& bus) noexcept {
  const Beats travel = next.entry().travel + kRounding;
  const auto take = std::ranges::find_if(plan.takes, [&](const Take& candidate) {
    return candidate.until().value_or(Beats(INFINITY)) > travel;
  });
  if (!next.playing() || plan.gain == 0 || take == plan.takes.end()) {
    cut(previous, bus);
    return std::nullopt;
  }
  if (travel < take->from()) {
    cut(previous, bus);
    return take->from();
  }

  const Beats clipBeat = next.entry().beat + kRounding - take->beat();
  Course course{&*take, take->beat()};
  std::optional<Beats> again = take->until();
  const std::optional<ClipRange>& loop = take->loop();
  if (clipBeat < take->turn()) {
    again = std::min(travel + (take->turn() - clipBeat), again.value_or(Beats(INFINITY)));
    if (loop) {
      const Beats length = loop->end - loop->start;
      course.origin += length * std::floor((clipBeat - loop->start) / length);
    }
  } else if (!loop) {
    cut(previous, bus);
    return again;
  }

  const bool sameOutput = plan_ != nullptr && plan_->channel == plan.channel;
  const std::optional<Course> joined = sameOutput ? join(course, previous, next) : std::nullopt;
  if (!joined) cut(previous, bus);
  voice_.setMode(plan.mode);
  if (!joined) voice_.reset();
  course_ = joined.value_or(course);
  plan_ = &plan;
  fader_.moveTo(plan.gain);
  return again;
}

/// `course`, bent to carry on from what is sounding, if the two are close enough.
std::optional<DeckPlayer::Course> DeckPlayer::join(Course course, const Playhead& previous,
                                                   const Playhead& next) const noexcept {
  if (!course.take->sharesSource(*course_.take)) return std::nullopt;
  if (const std::optional<ClipRange>& loop = course.take->loop()) {
    // Any pass of a loop sounds like any other, so take the one that is under way.
    const stretch::Source& source = course.take->source();
    const double was = course_.position(previous, format_.fadeFrames());
    const double is = course.position(next, format_.fadeFrames());
    if (std::min(was, is) + 1 >= static_cast<double>(source.loopStart)) {
      const auto length = static_cast<double>(source.loopEnd - source.loopStart);
      course.origin -= (loop->end - loop->start) * std::round((was - is) / length);
    }
  }
  const double position = course.position(next, 0);
  const double error = course_.position(previous, 0) - position;
  const double reach = course.position(next, format_.framesIn(kLargestGlideSeconds)) - position;
  if (std::abs(error) > reach) return std::nullopt;
  course.error = error;
  course.glideLeft = format_.framesIn(kGlideSeconds);
  return course;
}

void DeckPlayer::cut(const Playhead& playhead, Bus& bus) noexcept {
  fader_.moveTo(0);
  process(playhead, bus, format_.fadeFrames());
  plan_ = nullptr;
}

void DeckPlayer::process(const Playhead& playhead, Bus& bus, int frames) noexcept {
  if (plan_ == nullptr) return;
  voice_.process(course_.take->source(), CoursePath(course_, playhead, plan_->pitch), left_.data(),
                 right_.data(), frames);
  const Bus::Pair out = bus.pair(plan_->channel);
  for (int frame = 0; frame < frames; ++frame) {
    const float gain = fader_.next();
    out.add(frame, gain * left_[frame], gain * right_[frame]);
  }
  if (course_.glideLeft > 0) {
    const int left = std::max(0, course_.glideLeft - frames);
    course_.error *= static_cast<double>(left) / course_.glideLeft;
    course_.glideLeft = left;
  }
}

}  // namespace tactus::audio
