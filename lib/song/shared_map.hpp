#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <vector>

namespace tactus {

/// A sorted map whose copies share their entries. Copying is O(1); an edit copies pointers only,
/// and never shows in another copy. Reading takes no lock and allocates nothing.
template <typename Key, typename Value>
class SharedMap {
 public:
  using Entry = std::pair<const Key, Value>;

  SharedMap() = default;
  /// Builds in one go, where as many calls of set() would take quadratic time.
  explicit SharedMap(std::map<Key, Value> entries) {
    Slots slots;
    slots.reserve(entries.size());
    for (auto& entry : entries) slots.push_back(std::make_shared<const Entry>(std::move(entry)));
    slots_ = std::make_shared<const Slots>(std::move(slots));
  }

  std::size_t size() const { return slots_->size(); }
  bool empty() const { return slots_->empty(); }

  /// Null if there is none. Copies give the same address for as long as an entry is unchanged.
  template <typename Query>
  const Value* find(const Query& key) const {
    const auto slot = seek(*slots_, key);
    return slot != slots_->end() && (*slot)->first == key ? &(*slot)->second : nullptr;
  }

  void set(const Key& key, Value value) {
    auto entry = std::make_shared<const Entry>(key, std::move(value));
    Slots slots = *slots_;
    const auto slot = seek(slots, key);
    if (find(key) != nullptr) {
      *slot = std::move(entry);
    } else {
      slots.insert(slot, std::move(entry));
    }
    slots_ = std::make_shared<const Slots>(std::move(slots));
  }

  void erase(const Key& key) {
    if (find(key) == nullptr) return;
    Slots slots = *slots_;
    slots.erase(seek(slots, key));
    slots_ = std::make_shared<const Slots>(std::move(slots));
  }

  template <typename Test>
  void eraseIf(Test test) {
    Slots slots = *slots_;
    if (std::erase_if(slots, [&](const auto& entry) { return test(entry->second); }) == 0) return;
    slots_ = std::make_shared<const Slots>(std::move(slots));
  }

  /// True if neither has been edited since one was copied from the other.
  bool identical(const SharedMap& other) const { return slots_ == other.slots_; }

  /// Calls visit(key, before, after) for each entry that the two do not share. A side that lacks
  /// the key is null.
  template <typename Visit>
  friend void forEachEdit(const SharedMap& before, const SharedMap& after, Visit visit) {
    if (before.identical(after)) return;
    auto old = before.slots_->begin();
    auto fresh = after.slots_->begin();
    const auto oldEnd = before.slots_->end();
    const auto freshEnd = after.slots_->end();
    while (old != oldEnd || fresh != freshEnd) {
      const bool inOld = old != oldEnd && (fresh == freshEnd || !((*fresh)->first < (*old)->first));
      const bool inFresh = fresh != freshEnd && (!inOld || !((*old)->first < (*fresh)->first));
      const Entry* was = inOld ? (old++)->get() : nullptr;
      const Entry* is = inFresh ? (fresh++)->get() : nullptr;
      if (was == is) continue;
      visit((was ? was : is)->first, was ? &was->second : nullptr, is ? &is->second : nullptr);
    }
  }

  class Iterator {
   public:
    using Slot = const std::shared_ptr<const Entry>*;
    explicit Iterator(Slot slot) : slot_(slot) {}
    const Entry& operator*() const { return **slot_; }
    void operator++() { ++slot_; }
    bool operator==(const Iterator&) const = default;

   private:
    Slot slot_;
  };

  /// Over (key, value) pairs in key order. An edit of this copy ends an iterator's life.
  Iterator begin() const { return Iterator(slots_->data()); }
  Iterator end() const { return Iterator(slots_->data() + slots_->size()); }

 private:
  using Slots = std::vector<std::shared_ptr<const Entry>>;

  template <typename Range, typename Query>
  static auto seek(Range& slots, const Query& key) {
    return std::partition_point(slots.begin(), slots.end(),
                                [&](const auto& entry) { return entry->first < key; });
  }

  std::shared_ptr<const Slots> slots_ = std::make_shared<const Slots>();
};

}  // namespace tactus
