#pragma once

#include <atomic>
#include <deque>
#include <utility>

namespace tactus {
namespace bela {

/// Hands values from an ordinary thread, which makes and frees them, to the audio thread, which
/// only follows pointers. The first value is a default one.
template <typename Value>
class Handoff {
 public:
  Handoff() : values_(1), newest_(&values_.front()), oldestInUse_(&values_.front()) {}

  /// For the ordinary thread.
  void publish(Value value) {
    values_.push_back(std::move(value));
    newest_.store(&values_.back(), std::memory_order_release);
    while (&values_.front() != oldestInUse_.load(std::memory_order_acquire)) values_.pop_front();
  }

  // For the audio thread.

  const Value& newest() const { return *newest_.load(std::memory_order_acquire); }
  /// Lets the values before this one be freed.
  void keepFrom(const Value& value) { oldestInUse_.store(&value, std::memory_order_release); }

 private:
  std::deque<Value> values_;  ///< A deque never moves its elements.
  std::atomic<const Value*> newest_;
  std::atomic<const Value*> oldestInUse_;
};

}  // namespace bela
}  // namespace tactus
