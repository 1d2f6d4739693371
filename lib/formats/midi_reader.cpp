#include <algorithm>
#include <cmath>

#include "lib/formats/convert.hpp"
#include "lib/formats/meter_changes.hpp"
#include "lib/formats/midi.hpp"
#include "lib/formats/midi_events.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/tracks.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

using midi::TimingEvent;
using midi::TrackEvents;

/// The tracks that play together, as one. On a tick they keep the file's order.
TrackEvents merged(const std::vector<TrackEvents>& tracks) {
  TrackEvents all;
  for (const TrackEvents& track : tracks) {
    all.timing.insert(all.timing.end(), track.timing.begin(), track.timing.end());
    all.notes += track.notes;
    all.markers += track.markers;
    all.hasSmpteOffset = all.hasSmpteOffset || track.hasSmpteOffset;
  }
  std::ranges::stable_sort(all.timing, {}, &TimingEvent::tick);
  return all;
}

TrackEvents chosenPiece(const midi::File& file, const ImportOptions& options, Report& report) {
  if (!file.separatePieces) {
    if (options.track) report.notes.emplace_back("--track has no use: the tracks share one tempo");
    return merged(file.tracks);
  }
  std::vector<Track> pieces;
  for (const TrackEvents& track : file.tracks) {
    pieces.push_back({decodeText(track.name).utf8, {}, counted(track.notes, "note")});
  }
  return file.tracks[chooseTrack(pieces, options.track, report)];
}

/// Drops each tempo that a later one on its tick replaces, and says how many.
std::size_t dropReplacedTempos(std::vector<TimingEvent>& events) {
  std::optional<std::uint64_t> laterTempoTick;
  std::vector<TimingEvent> kept;
  for (auto event = events.rbegin(); event != events.rend(); ++event) {
    const bool isTempo = event->type == midi::kSetTempo;
    if (!isTempo || laterTempoTick != event->tick) kept.push_back(*event);
    if (isTempo) laterTempoTick = event->tick;
  }
  const std::size_t dropped = events.size() - kept.size();
  events.assign(kept.rbegin(), kept.rend());
  return dropped;
}

double tempoOf(const TimingEvent& event) {
  const std::uint32_t microseconds = midi::bigEndian(event.data.substr(0, midi::kTempoBytes));
  if (microseconds == 0) throw Error(ErrorCode::kRange, "a tempo gives a quarter note no time");
  // The fastest tempo, once rounded to a microsecond, comes out a little past the limit.
  if (microseconds == std::floor(midi::kMicrosecondsPerMinute / kMaxBpm)) return kMaxBpm;
  const double bpm = midi::kMicrosecondsPerMinute / microseconds;
  checkTempo(bpm);
  return bpm;
}

MeterChange meterOf(const TimingEvent& event, Beats beat) {
  constexpr unsigned kPastAnyDenominator = 16;
  const unsigned power = std::min(midi::bigEndian(event.data.substr(1, 1)), kPastAnyDenominator);
  return {beat, static_cast<unsigned char>(event.data[0]), 1 << power};
}

/// Under SMPTE division ticks count time, so an event's beat depends on the tempos before it.
class TickClock {
 public:
  explicit TickClock(const midi::File& file) : file_(file) {}

  Beats beatAt(std::uint64_t tick) const {
    if (file_.ticksPerQuarter > 0) return Beats(static_cast<double>(tick) / file_.ticksPerQuarter);
    return beat_ + beatsOf(static_cast<double>(tick - tick_) / file_.ticksPerSecond, bpm_);
  }
  void setTempo(std::uint64_t tick, double bpm) {
    beat_ = beatAt(tick);
    tick_ = tick;
    bpm_ = bpm;
  }
  double tempo() const { return bpm_; }

 private:
  const midi::File& file_;
  std::uint64_t tick_ = 0;
  Beats beat_;
  double bpm_ = kDefaultBpm;
};

void reportTheRest(const TrackEvents& piece, Report& report) {
  if (piece.notes > 0) report.leftOut.push_back(counted(piece.notes, "note"));
  if (piece.markers > 0) report.leftOut.push_back(counted(piece.markers, "text marker"));
  if (piece.hasSmpteOffset) report.leftOut.emplace_back("the SMPTE start time");
  if (std::ranges::count(piece.timing, midi::kSetTempo, &TimingEvent::type) == 0) {
    report.notes.emplace_back("the file sets no tempo, so it runs at MIDI's default");
  }
}

}  // namespace

bool isMidi(std::string_view bytes) {
  constexpr std::size_t kRiffType = 8;
  return bytes.starts_with(midi::kHeaderChunk) ||
         (bytes.starts_with("RIFF") && bytes.size() > kRiffType &&
          bytes.substr(kRiffType).starts_with("RMID") &&
          bytes.find(midi::kHeaderChunk) != std::string_view::npos);
}

Reading readMidi(std::string_view bytes, const ImportOptions& options) {
  Report report{"Standard MIDI file"};
  const midi::File file = midi::parse(bytes);
  TrackEvents piece = chosenPiece(file, options, report);
  if (const std::size_t dropped = dropReplacedTempos(piece.timing)) {
    report.leftOut.push_back(counted(dropped, "tempo") + " replaced on the same tick");
  }
  reportTheRest(piece, report);

  TickClock clock(file);
  TempoSteps steps;
  std::vector<MeterChange> changes;
  for (const TimingEvent& event : piece.timing) {
    try {
      const Beats beat = clock.beatAt(event.tick);
      checkBeat(beat);
      if (event.type == midi::kSetTempo) {
        clock.setTempo(event.tick, tempoOf(event));
        steps.set(beat, clock.tempo());
      } else {
        changes.push_back(meterOf(event, beat));
      }
    } catch (const Error& error) {
      refuseOffset(event.offset, error.what(), error.code());
    }
  }
  const MeterMap meters = toMeterMap(std::move(changes), report);
  return {std::move(steps).finish(), meters, std::move(report)};
}

}  // namespace tactus::formats
