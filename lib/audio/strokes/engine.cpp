#include "lib/audio/strokes/engine.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace strokes {
namespace {

/// Short, so that a drum keeps its attack.
constexpr double kFadeInSeconds = 0.002;
constexpr double kFadeOutSeconds = 0.005;
/// The beat may be out by less than this from one block to the next and still be continuous.
constexpr double kLeastJumpSeconds = 0.001;
constexpr int kMaxRun = 256;
/// An instant that rounding has put this far, in frames, past a frame is on it.
constexpr double kFrameRounding = 1e-4;

int framesIn(double seconds, double rate) { return static_cast<int>(std::ceil(seconds * rate)); }

/// From 0 to 1 with no corner at either end.
float ease(float share) {
  share = std::max(0.0f, std::min(share, 1.0f));
  return share * share * (3 - 2 * share);
}

void add(const float* from, float* to, int frames) {
  // In fours, read before any is written, which lets the compiler use one vector addition.
  int i = 0;
  for (; i + 4 <= frames; i += 4) {
    const float sums[] = {to[i] + from[i], to[i + 1] + from[i + 1], to[i + 2] + from[i + 2],
                          to[i + 3] + from[i + 3]};
    std::copy(sums, sums + 4, to + i);
  }
  for (; i < frames; ++i) to[i] += from[i];
}

}  // namespace

/// The whole clip across the stroke's width, at the pitch of its height.
class Engine::NotePath final : public stretch::Path {
 public:
  NotePath(const Note& note, const Canvas& canvas, double x, double speed)
      : note_(note),
        canvas_(canvas),
        x_(x),
        speed_(speed),
        framesPerWidth_(static_cast<double>(note.source.frames) / (note.end() - note.start())) {}

  double position(double frame) const override {
    return (x_ - note_.start() + speed_ * frame) * framesPerWidth_;
  }
  double pitch(double frame) const override {
    return pitchAt(canvas_, note_.heightAt(x_ + speed_ * frame));
  }

 private:
  const Note& note_;
  const Canvas& canvas_;
  double x_;
  double speed_;
  double framesPerWidth_;
};

Engine::Engine(double outputRate) : Engine(outputRate, kFadeOutSeconds) {}

Engine::Engine(double outputRate, double releaseSeconds)
    : fadeIn_(framesIn(kFadeInSeconds, outputRate)),
      fadeOut_(framesIn(kFadeOutSeconds, outputRate)),
      release_(framesIn(releaseSeconds, outputRate)),
      leastJump_(framesIn(kLeastJumpSeconds, outputRate)) {
  scratch_.left.resize(static_cast<std::size_t>(std::max(kMaxRun, release_)));
  scratch_.right = scratch_.left;
  tail_ = scratch_;
}

void Engine::play(const Score& score, Pool& pool) {
  if (&score == score_ && &pool == pool_) return;
  if (&pool != pool_ || score.canvas().loop != score_->canvas().loop) releaseAll();
  for (std::size_t index = sounding(); index-- > 0;) {
    Voice& voice = (*pool_)[index];
    if (const Note* note = continuation(voice, score)) {
      voice.note = note;
    } else {
      release(index);
    }
  }
  score_ = &score;
  pool_ = &pool;
  joined_ = false;
}

/// The note of `score` that a voice can carry on with unheard, if there is one.
const Note* Engine::continuation(const Voice& voice, const Score& score) const {
  const Note& old = *voice.note;
  const Note* note = score.find(old.stroke.id);
  if (note == nullptr || note->source.channel[0] != old.source.channel[0] ||
      note->start() != old.start() || note->end() != old.end()) {
    return nullptr;
  }
  const bool fading = framesUntil(voice.lap, std::min(old.until, note->until), fadeOut_) < fadeOut_;
  return fading && note->until != old.until ? nullptr : note;
}

void Engine::render(Beats from, Beats to, float* left, float* right, int frames) {
  if (frames <= 0) return;
  if (score_ != nullptr && from < to) {
    const Beats loop = score_->canvas().loop;
    follow(from / loop, (to - from) / loop / frames);
    for (int done = 0; done < frames; done += kMaxRun) {
      renderRun(left + done, right + done, std::min(frames - done, kMaxRun));
    }
  } else {
    releaseAll();
  }
  addTail(left, right, frames);
}

void Engine::follow(double position, double speed) {
  if (std::fabs(position - position_) > leastJump_ * speed) releaseAll();
  position_ = position;
  speed_ = speed;
  if (!joined_) join();
}

/// Starts the notes that the playhead is in the middle of, and sets the cursor after them.
void Engine::join() {
  const std::vector<Note>& notes = score_->notes();
  nextLap_ = std::floor(position_);
  const double x = position_ - nextLap_;
  const double fadedBy = x + speed_ * (fadeOut_ + 1);  // What ends sooner would only be a blip.
  for (nextNote_ = 0; nextNote_ < notes.size() && notes[nextNote_].start() <= x; ++nextNote_) {
    const Note& note = notes[nextNote_];
    if (note.until > fadedBy && !pool_->plays(note)) pool_->start(note, nextLap_);
  }
  joined_ = true;
}

void Engine::renderRun(float* left, float* right, int frames) {
  // Notes that end in this run go first, since those that start in it may need their voices.
  for (std::size_t index = pool_->size(); index-- > 0;) {
    if (!mix((*pool_)[index], left, right, frames)) pool_->stop(index);
  }
  const std::vector<Note>& notes = score_->notes();
  for (; !notes.empty(); ++nextNote_) {
    if (nextNote_ == notes.size()) {
      nextNote_ = 0;
      nextLap_ += 1;
    }
    const Note& note = notes[nextNote_];
    if (framesUntil(nextLap_, note.start(), frames) == frames) break;
    if (!pool_->start(note, nextLap_)) continue;
    const std::size_t index = pool_->size() - 1;
    if (!mix((*pool_)[index], left, right, frames)) pool_->stop(index);
  }
  position_ += speed_ * frames;
}

/// The frames that come before the playhead reaches a place, from 0 to `most`.
int Engine::framesUntil(double lap, double x, int most) const {
  const double frames = std::ceil((lap - position_ + x) / speed_ - kFrameRounding);
  return static_cast<int>(std::max(0.0, std::min(frames, static_cast<double>(most))));
}

/// Returns whether the note outlasts the run.
bool Engine::mix(Voice& voice, float* left, float* right, int frames) {
  const int first = voice.age > 0 ? 0 : framesUntil(voice.lap, voice.note->start(), frames);
  const int count = synthesise(voice, first, frames);
  add(scratch_.left.data(), left + first, count);
  add(scratch_.right.data(), right + first, count);
  return framesUntil(voice.lap, voice.note->until, frames + 1) > frames;
}

/// Puts the note in `scratch_`, from frame `first` to its end or to `frames`. Returns the length.
int Engine::synthesise(Voice& voice, int first, int frames) {
  const Note& note = *voice.note;
  const int remaining = framesUntil(voice.lap, note.until, frames + fadeOut_) - first;
  const int count = std::min(remaining, frames - first);
  if (count <= 0) return 0;
  const NotePath path(note, score_->canvas(), position_ - voice.lap + speed_ * first, speed_);
  voice.stretcher->process(note.source, path, scratch_.left.data(), scratch_.right.data(), count);

  if (voice.age < fadeIn_) {
    fade(static_cast<float>(voice.age + 1), 1, fadeIn_, count);
    voice.age += count;
  }
  if (remaining - count < fadeOut_) fade(static_cast<float>(remaining), -1, fadeOut_, count);
  return count;
}

/// Scales `scratch_` by a fade of `length` frames, going in `direction` from `place` in it.
void Engine::fade(float place, float direction, int length, int frames) {
  const float perFrame = 1 / static_cast<float>(length);
  for (std::size_t i = 0; i < static_cast<std::size_t>(frames); ++i, place += direction) {
    const float gain = ease(place * perFrame);
    scratch_.left[i] *= gain;
    scratch_.right[i] *= gain;
  }
}

/// Renders a voice's fade at once, so that the voice and its audio are free straight away.
void Engine::release(std::size_t index) {
  const int count = synthesise((*pool_)[index], 0, release_);
  fade(static_cast<float>(release_), -1, release_, count);
  add(scratch_.left.data(), tail_.left.data(), count);
  add(scratch_.right.data(), tail_.right.data(), count);
  tailFrames_ = release_;
  pool_->stop(index);
}

void Engine::releaseAll() {
  while (sounding() > 0) release(sounding() - 1);
  joined_ = false;
}

void Engine::addTail(float* left, float* right, int frames) {
  const int count = std::min(frames, tailFrames_);
  if (count == 0) return;
  add(tail_.left.data(), left, count);
  add(tail_.right.data(), right, count);
  for (float* channel : {tail_.left.data(), tail_.right.data()}) {
    std::fill(std::copy(channel + count, channel + tailFrames_, channel), channel + tailFrames_,
              0.0f);
  }
  tailFrames_ -= count;
}

}  // namespace strokes
}  // namespace tactus
