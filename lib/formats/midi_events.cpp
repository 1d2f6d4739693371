#include "lib/formats/midi_events.hpp"

#include <tactus/limits.hpp>

#include "lib/formats/midi.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats::midi {
namespace {

constexpr std::uint8_t kNoteOn = 0x90;
constexpr std::uint8_t kProgramChange = 0xC0;
constexpr std::uint8_t kChannelPressure = 0xD0;
constexpr std::uint8_t kSystemExclusive = 0xF0;
constexpr std::uint8_t kTimeCode = 0xF1;
constexpr std::uint8_t kSongPosition = 0xF2;
constexpr std::uint8_t kSongSelect = 0xF3;
constexpr std::uint8_t kEscape = 0xF7;
constexpr std::uint8_t kKindBits = 0xF0;

/// Room for a full map of tempos and one of meters, each written twice over.
constexpr std::size_t kMaxTimingEvents = 4 * kMaxMarkers;

/// Reads a range of the file, and refuses to go past its end.
class Cursor {
 public:
  Cursor(std::string_view file, std::size_t from) : file_(file), at_(from) {}

  std::size_t offset() const { return at_; }
  bool done() const { return at_ == file_.size(); }

  std::string_view take(std::size_t count) {
    if (count > file_.size() - at_) {
      refuseOffset(at_, "the MIDI data is cut short: it needs " + counted(count, "byte") +
                            " here and has " + std::to_string(file_.size() - at_));
    }
    at_ += count;
    return file_.substr(at_ - count, count);
  }
  std::uint8_t byte() { return take(1)[0]; }
  std::uint8_t peek() const { return Cursor(*this).byte(); }
  std::uint32_t fixed(std::size_t count) { return bigEndian(take(count)); }

  std::uint32_t variable() {
    std::uint32_t number = 0;
    for (int count = 0; count < kMaxVariableBytes; ++count) {
      const std::uint8_t part = byte();
      number = number << kVariableBits | (part & ~kHighBit);
      if (part < kHighBit) return number;
    }
    refuseOffset(at_, "the MIDI data is damaged: a number runs past four bytes");
  }

  /// Steps over a chunk's length and body, and returns a cursor for the body.
  Cursor chunk() {
    const std::size_t length = take(fixed(4)).size();
    return {file_.substr(0, at_), at_ - length};
  }

 private:
  std::string_view file_;
  std::size_t at_;
};

/// System messages have no place in a file, but recorders leave them there.
std::size_t dataBytesOf(std::uint8_t status) {
  const std::uint8_t kind = status & kKindBits;
  if (kind == kProgramChange || kind == kChannelPressure) return 1;
  if (kind != kSystemExclusive || status == kSongPosition) return 2;
  return status == kTimeCode || status == kSongSelect ? 1 : 0;
}

void keep(const TimingEvent& meta, TrackEvents& track, std::size_t& room) {
  if (meta.type == kTrackName && track.name.empty()) track.name = meta.data;
  if (meta.type == kMarker) ++track.markers;
  if (meta.type == kSmpteOffset) track.hasSmpteOffset = true;
  if (meta.type != kSetTempo && meta.type != kTimeSignature) return;
  if (meta.data.size() < (meta.type == kSetTempo ? kTempoBytes : 2)) {
    refuseOffset(meta.offset, "the MIDI data is damaged: a tempo or time signature is too short");
  }
  if (room-- == 0) {
    refuseOffset(meta.offset,
                 "the file is past the limit of " + std::to_string(kMaxTimingEvents) +
                     " tempos and time signatures",
                 ErrorCode::kRange);
  }
  track.timing.push_back(meta);
}

TrackEvents parseTrack(Cursor in, std::size_t& room) {
  TrackEvents track;
  std::uint64_t tick = 0;
  // The standard has meta events cancel running status, but real files carry it across them.
  std::uint8_t running = 0;
  while (!in.done()) {
    tick += in.variable();
    const std::size_t offset = in.offset();
    const std::uint8_t status = in.peek() >= kHighBit ? in.byte() : running;
    if (status == 0) refuseOffset(offset, "the MIDI data is damaged: an event has no status byte");
    if (status < kSystemExclusive) running = status;

    if (status == kMeta) {
      const std::uint8_t type = in.byte();
      if (type == kEndOfTrack) break;
      keep({tick, offset, type, in.take(in.variable())}, track, room);
    } else if (status == kSystemExclusive || status == kEscape) {
      in.take(in.variable());
    } else {
      const std::string_view data = in.take(dataBytesOf(status));
      if ((status & kKindBits) == kNoteOn && data[1] != 0) ++track.notes;
    }
  }
  return track;
}

void parseDivision(Cursor& header, File& file) {
  const std::size_t offset = header.offset();
  if (header.peek() < kHighBit) {
    file.ticksPerQuarter = static_cast<int>(header.fixed(2));
  } else {
    constexpr int kDropFrame = 29;
    const int frames = -static_cast<std::int8_t>(header.byte());
    file.ticksPerSecond = (frames == kDropFrame ? 30000.0 / 1001 : frames) * header.byte();
  }
  if (file.ticksPerQuarter == 0 && file.ticksPerSecond == 0) {
    refuseOffset(offset, "the MIDI header is damaged: it gives a tick no length");
  }
}

}  // namespace

std::uint32_t bigEndian(std::string_view bytes) {
  std::uint32_t number = 0;
  for (const unsigned char byte : bytes) number = number << 8 | byte;
  return number;
}

File parse(std::string_view bytes) {
  // An RMID file has a RIFF header before this one.
  Cursor in(bytes, bytes.find(kHeaderChunk) + kHeaderChunk.size());
  Cursor header = in.chunk();
  File file;
  file.separatePieces = header.fixed(2) == 2;
  const std::size_t trackCount = header.fixed(2);
  parseDivision(header, file);

  std::size_t room = kMaxTimingEvents;
  while (file.tracks.size() < trackCount) {
    const bool isTrack = in.take(kTrackChunk.size()) == kTrackChunk;
    const Cursor body = in.chunk();
    if (isTrack) file.tracks.push_back(parseTrack(body, room));
  }
  return file;
}

}  // namespace tactus::formats::midi
