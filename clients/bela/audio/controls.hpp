#pragma once

// What the audio thread can ask of the daemon. Nothing here locks or allocates.

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <initializer_list>

namespace tactus {
namespace bela {

/// Finds the presses of a switch that bounces.
class Button {
 public:
  explicit Button(double rate) : restFrames_(static_cast<int>(kRestSeconds * rate)) {}

  /// Takes one frame's level. True if it has just risen after a rest.
  bool pressed(bool level) {
    const bool rested = lowFrames_ == restFrames_;
    if (level) {
      lowFrames_ = 0;
    } else if (!rested) {
      ++lowFrames_;
    }
    return level && rested;
  }

 private:
  static constexpr double kRestSeconds = 0.02;

  int restFrames_;
  int lowFrames_ = 0;
};

/// A command of the daemon's. Its texts are literals, so nobody owns them.
struct Command {
  const char* address;
  const char* name;  ///< A clip, a deck or a stroke, which goes before the numbers; or null.
  std::array<double, 8> numbers;
  std::size_t count;
};

/// Carries commands from the audio thread to one other.
class CommandQueue {
 public:
  /// False if the queue is full, or there are more numbers than a command holds.
  bool push(const char* address, const char* name, std::initializer_list<double> numbers) {
    const std::size_t pushed = pushed_.load(std::memory_order_relaxed);
    if (pushed - popped_.load(std::memory_order_acquire) == commands_.size()) return false;
    Command& command = commands_[pushed % commands_.size()];
    if (numbers.size() > command.numbers.size()) return false;
    command = {address, name, {}, numbers.size()};
    std::copy(numbers.begin(), numbers.end(), command.numbers.begin());
    pushed_.store(pushed + 1, std::memory_order_release);
    return true;
  }

  bool pop(Command& command) {
    const std::size_t popped = popped_.load(std::memory_order_relaxed);
    if (popped == pushed_.load(std::memory_order_acquire)) return false;
    command = commands_[popped % commands_.size()];
    popped_.store(popped + 1, std::memory_order_release);
    return true;
  }

 private:
  std::array<Command, 64> commands_{};  ///< A power of two, so that the counters may wrap.
  std::atomic<std::size_t> pushed_{0};
  std::atomic<std::size_t> popped_{0};
};

}  // namespace bela
}  // namespace tactus
