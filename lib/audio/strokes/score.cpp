#include "lib/audio/strokes/score.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace tactus {
namespace strokes {
namespace {

constexpr double kEdgeFadeSeconds = 0.001;
constexpr double kMiddle = 0.5;
constexpr double kSemitonesPerOctave = 12;

bool startsEarlier(const Note& a, const Note& b) {
  return a.start() != b.start() ? a.start() < b.start() : a.stroke.id < b.stroke.id;
}

bool isSilent(const Note& note) { return note.source.frames == 0 || note.until <= note.start(); }

void shareVoices(std::vector<Note>& notes, std::size_t voices) {
  std::vector<Note*> sounding;  // Oldest first.
  for (Note& note : notes) {
    if (isSilent(note)) continue;
    const auto isOver = [&note](const Note* old) { return old->until <= note.start(); };
    sounding.erase(std::remove_if(sounding.begin(), sounding.end(), isOver), sounding.end());
    sounding.push_back(&note);
    if (sounding.size() > voices) {
      sounding.front()->until = note.start();
      sounding.erase(sounding.begin());
    }
  }
}

}  // namespace

Note::Note(Stroke drawn, const stretch::Source& audio)
    : stroke(std::move(drawn)), source(audio), until(end()) {
  source.edgeFade = static_cast<int>(kEdgeFadeSeconds * source.sampleRate);
}

double Note::heightAt(double x) const {
  const std::vector<StrokePoint>& points = stroke.points;
  const auto to =
      std::upper_bound(points.begin(), points.end(), x,
                       [](double at, const StrokePoint& point) { return at < point.x; });
  if (to == points.begin()) return to->y;
  const StrokePoint& from = *(to - 1);
  if (to == points.end()) return from.y;
  return from.y + (to->y - from.y) * (x - from.x) / (to->x - from.x);
}

double pitchAt(const Canvas& canvas, double y) {
  if (canvas.scale == PitchScale::kLinear) return canvas.q + (1 - canvas.q) * y / kMiddle;
  return std::exp2(canvas.semitones * (y / kMiddle - 1) / kSemitonesPerOctave);
}

Score::Score(Canvas canvas, std::vector<Note> notes)
    : canvas_(std::move(canvas)), notes_(std::move(notes)) {
  std::sort(notes_.begin(), notes_.end(), startsEarlier);
  shareVoices(notes_, static_cast<std::size_t>(canvas_.voices));
  notes_.erase(std::remove_if(notes_.begin(), notes_.end(), isSilent), notes_.end());
  byId_.resize(notes_.size());
  std::iota(byId_.begin(), byId_.end(), 0);
  std::sort(byId_.begin(), byId_.end(), [this](std::size_t a, std::size_t b) {
    return notes_[a].stroke.id < notes_[b].stroke.id;
  });
}

const Note* Score::find(const std::string& id) const {
  const auto found = std::lower_bound(
      byId_.begin(), byId_.end(), id,
      [this](std::size_t index, const std::string& key) { return notes_[index].stroke.id < key; });
  return found != byId_.end() && notes_[*found].stroke.id == id ? &notes_[*found] : nullptr;
}

}  // namespace strokes
}  // namespace tactus
