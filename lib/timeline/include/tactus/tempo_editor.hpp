#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include <tactus/tempo_map.hpp>

namespace tactus {

/// One edit of a tempo map.
struct TempoEvent {
  enum class Kind { kAdded, kChanged, kRemoved, kPinned, kUnpinned };

  Kind kind = Kind::kChanged;
  /// The marker in the old map and in the new. The initial tempo is a segment of no length.
  std::optional<TempoSegment> before{};
  std::optional<TempoSegment> after{};
  /// The pin that was set or removed.
  std::optional<Pin> pin{};
};

/// Holds a tempo map, edits it, and tells listeners. It belongs to one thread; hand other threads a
/// copy of map().
class TempoEditor {
 public:
  using Listener = std::function<void(const TempoEvent&)>;
  enum class ListenerId : std::uint64_t {};

  explicit TempoEditor(TempoMap map = {}) : map_(std::move(map)) {}

  const TempoMap& map() const noexcept { return map_; }

  /// As in TempoMap. A refused edit changes nothing and tells nobody.
  void add(const TempoMarker& marker);
  void change(Beats beat, const TempoMarker& marker);
  void jump(Beats beat, std::optional<double> bpm);
  void remove(Beats beat);
  void pin(Beats beat, SongSeconds seconds);
  void unpin(Beats beat);

  /// Listeners are called after the edit, oldest first. They may edit, listen and unlisten.
  ListenerId listen(TempoEvent::Kind kind, Listener listener);
  /// Throws Error if there is no such listener.
  void unlisten(ListenerId id);
  /// Removes every listener of that kind.
  void unlisten(TempoEvent::Kind kind);

 private:
  struct Subscription {
    TempoEvent::Kind kind;
    std::shared_ptr<Listener> listener;
  };

  void commit(TempoMap edited, const TempoEvent& event);

  TempoMap map_;
  std::map<ListenerId, Subscription> subscriptions_;
  std::uint64_t nextId_ = 1;
};

}  // namespace tactus
