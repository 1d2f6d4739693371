#include <cstdint>
#include <cstring>
#include <string>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

namespace tactus {

bool isFinite(double number) noexcept {
  const std::uint64_t exponentBits = 0x7ff0000000000000;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  // Volatile, or an optimiser that assumes finite numbers recognises the test and removes it.
  const volatile std::uint64_t opaque = bits;
  return (opaque & exponentBits) != exponentBits;
}

void checkFinite(double number, const char* what) {
  if (!isFinite(number)) {
    throw Error(ErrorCode::kInvalid, std::string(what) + " must be a finite number");
  }
}

void checkTempo(double bpm) {
  checkFinite(bpm, "a tempo");
  if (bpm < kMinBpm || bpm > kMaxBpm) {
    throw Error(ErrorCode::kRange,
                "tempo " + decimal(bpm) + " is out of range; give one from 1 to 999 BPM");
  }
}

void checkBeat(Beats beat) {
  checkFinite(beat.value, "a beat");
  if (beat.value < -kMaxBeat || beat.value > kMaxBeat) {
    throw Error(ErrorCode::kRange,
                "beat " + decimal(beat.value) + " is out of range; give one from -1e9 to 1e9");
  }
}

void checkInterval(Beats length, const char* what) {
  checkFinite(length.value, what);
  if (length.value < kMinInterval || length.value > kMaxBeat) {
    throw Error(ErrorCode::kRange, std::string(what) + " of " + decimal(length.value) +
                                       " beats is out of range; give from 1/1024 to 1e9 beats");
  }
}

void checkMarkerCount(std::size_t count) {
  if (count > kMaxMarkers) {
    throw Error(ErrorCode::kRange, "a map holds at most " + std::to_string(kMaxMarkers) +
                                       " markers, not " + std::to_string(count) + "; remove some");
  }
}

}  // namespace tactus
