#pragma once

#include <atomic>
#include <list>
#include <utility>

namespace tactus {

/// A value that one thread replaces and any number read. Readers never lock, allocate or free, and
/// the writer never waits for them.
template <typename Value>
class Published {
  struct Slot {
    Value value;
    std::atomic<int> readers{0};
  };

 public:
  /// Keeps the value that it was given alive and unchanged.
  class Reading {
   public:
    explicit Reading(const Published& source) noexcept {
      // Slots outlive all readers, so it is safe to claim one first and check afterwards.
      for (;;) {
        slot_ = source.current_.load();
        ++slot_->readers;
        if (slot_ == source.current_.load()) return;
        --slot_->readers;
      }
    }
    ~Reading() { --slot_->readers; }
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;

    const Value& operator*() const noexcept { return slot_->value; }
    const Value* operator->() const noexcept { return &slot_->value; }

   private:
    Slot* slot_;
  };

  Published() { publish(Value()); }

  Reading read() const noexcept { return Reading(*this); }

  /// For the one writer. Earlier values that nobody is reading are destroyed here.
  void publish(Value value) {
    Slot* spare = nullptr;
    for (Slot& slot : slots_) {
      if (&slot == current_.load() || slot.readers.load() != 0) continue;
      slot.value = Value();
      spare = &slot;
    }
    if (spare == nullptr) spare = &slots_.emplace_back();
    spare->value = std::move(value);
    current_.store(spare);
  }

 private:
  std::list<Slot> slots_;
  std::atomic<Slot*> current_{nullptr};
};

}  // namespace tactus
