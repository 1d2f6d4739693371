#include "lib/audio/stroke_player.hpp"

#include <algorithm>

#include "lib/stretch/voice.hpp"

namespace tactus::audio {
namespace {

StrokePlan::Sounds soundsOf(const Song& song, const LoadedClips& clips) {
  StrokePlan::Sounds sounds;
  for (const auto& [id, stroke] : song.strokes) {
    const Clip* clip = song.clips.find(stroke.clip);
    if (clip == nullptr || !clip->file) continue;
    if (const auto audio = clips.find(clip->file->hash); audio != clips.end()) {
      sounds.try_emplace(stroke.clip, audio->second);
    }
  }
  return sounds;
}

strokes::Score scoreOf(const Song& song, const StrokePlan::Sounds& sounds) {
  std::vector<strokes::Note> notes;
  for (const auto& [id, stroke] : song.strokes) {
    if (const auto sound = sounds.find(stroke.clip); sound != sounds.end()) {
      notes.emplace_back(stroke, sound->second.source());
    }
  }
  return {song.canvas, std::move(notes)};
}

}  // namespace

std::shared_ptr<const StrokePlan> StrokePlanner::plan(const Song& song, const LoadedClips& clips) {
  StrokePlan::Sounds sounds = soundsOf(song, clips);
  if (plan_ && song.strokes.identical(strokes_) && song.canvas == plan_->score.canvas() &&
      sounds == plan_->sounds) {
    return plan_;
  }
  strokes::Score score = scoreOf(song, sounds);
  std::shared_ptr<strokes::Pool> pool = poolFor(song.canvas, score.notes().empty());
  plan_ = std::make_shared<const StrokePlan>(
      StrokePlan{std::move(sounds), std::move(score), std::move(pool)});
  strokes_ = song.strokes;
  return plan_;
}

std::shared_ptr<strokes::Pool> StrokePlanner::poolFor(const Canvas& canvas, bool silent) const {
  if (silent) return std::make_shared<strokes::Pool>(0, format_.rate);
  if (plan_ && !plan_->score.notes().empty()) {
    const Canvas& old = plan_->score.canvas();
    if (old.mode == canvas.mode && old.voices == canvas.voices) return plan_->pool;
  }
  const stretch::Mode mode = stretch::modeNamed(canvas.mode);
  if (mode == stretch::Mode::kRing)
    return std::make_shared<strokes::Pool>(canvas.voices, format_.rate);
  return std::make_shared<strokes::Pool>(
      canvas.voices, [&] { return std::make_unique<stretch::Voice>(format_.rate, mode); });
}

StrokePlayer::StrokePlayer(Format format)
    : engine_(format.rate), left_(kSliceFrames), right_(kSliceFrames) {}

void StrokePlayer::process(const Playhead& playhead, Bus& bus, int frames) noexcept {
  std::ranges::fill(left_, 0.0F);
  std::ranges::fill(right_, 0.0F);
  const Beats from = playhead.playing() ? playhead.beatAt(0) : Beats();
  const Beats to = playhead.playing() ? playhead.beatAt(frames) : Beats();
  engine_.render(from, to, left_.data(), right_.data(), frames);
  const Bus::Pair out = bus.pair(0);
  for (int frame = 0; frame < frames; ++frame) out.add(frame, left_[frame], right_[frame]);
}

}  // namespace tactus::audio
