#include "tests/clients/bela/board.hpp"

#include <gtest/gtest.h>

#include "tests/support/process.hpp"
#include "tests/support/realtime_trap.hpp"

namespace tactus::bela {
namespace {

constexpr double kLongestRecordingSeconds = 60;
/// Half as many as on an idle host.
constexpr double kTurnsASecond = 250;

ServerTime hostTime() { return ServerTime(hostNow().time_since_epoch()); }

}  // namespace

Board::Board(const Settings& settings, double skewPpm)
    : rate_(kCard.rate * (1 + skewPpm * 1e-6)),
      recording_(static_cast<std::size_t>(kLongestRecordingSeconds * kCard.rate)),
      client_(settings, kCard, [this](const std::string& text) {
        const std::scoped_lock lock(printing_);
        printed_ += text + "\n";
      }) {
  start_ = hostTime();
  thread_ = std::jthread([this](const std::stop_token& stop) {
    while (!stop.stop_requested() && now() + kCard.blockFrames < recording_.size()) {
      // A block is rendered while the one before it is heard.
      if (heardAt(static_cast<double>(now()) - kCard.blockFrames) <= hostTime()) {
        render();
      } else {
        client_.follow();
        ++turns_;
      }
    }
  });
}

Board::~Board() {
  thread_ = {};
  EXPECT_EQ(violations_, 0);
}

void Board::render() {
  if (const int lost = blocksToLose_.exchange(0)) {
    recorded_ += lost * kCard.blockFrames;
    ++underruns_;
    return;
  }
  const test::RealtimeTrap trap;
  const std::size_t tapFrames = tapFrames_;
  const std::size_t first = now();
  client_.beginBlock(framesElapsed_, underruns_);
  if (const auto action = action_.exchange(nullptr)) action(client_);
  for (std::size_t frame = first; frame < first + kCard.blockFrames; ++frame) {
    recording_[frame] = client_.nextFrame();
    client_.readTapPin(tapFrames > 0 && frame % tapFrames < tapFrames / 4);
  }
  framesElapsed_ += kCard.blockFrames;
  recorded_ += kCard.blockFrames;
  violations_ += trap.violations();
}

void Board::runFor(double seconds) const {
  const auto frames = now() + static_cast<std::size_t>(seconds * kCard.rate);
  const long turns = turns_ + std::lround(std::min(seconds, 0.2) * kTurnsASecond);
  EXPECT_TRUE(test::eventually([&] { return now() >= frames && turns_ >= turns; }));
}

Recording Board::recording() const {
  return {recording_.begin(), recording_.begin() + static_cast<std::ptrdiff_t>(now())};
}

ServerTime Board::heardAt(double frame) const {
  return start_ + fromSeconds((frame + kCard.blockFrames) / rate_);
}

std::string Board::printed() const {
  const std::scoped_lock lock(printing_);
  return printed_;
}

int Board::timesSaid(const std::string& text) const {
  const std::string all = printed();
  int count = 0;
  for (auto at = all.find(text); at != std::string::npos; at = all.find(text, at + 1)) ++count;
  return count;
}

bool Board::says(const std::string& text, int times) const {
  return test::eventually([&] { return timesSaid(text) >= times; });
}

}  // namespace tactus::bela
