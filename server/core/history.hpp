#pragma once

#include <memory>
#include <string>
#include <vector>

#include "proto/changes.hpp"

namespace tactus::server {

/// What may join an edit to the one before it.
struct Drag {
  std::string key;  ///< Empty if nothing may.
  /// If the client did not name the drag, edits join only while they come quickly and move the
  /// same thing.
  bool named = false;
};

/// Undo and redo. A value: copies are cheap. Steps are kept as changes, not as songs, so an edit of
/// a large map costs a few bytes.
class History {
 public:
  static constexpr std::size_t kMaxSteps = 256;
  static constexpr std::size_t kMaxBytes = std::size_t{64} << 20;
  static constexpr std::chrono::milliseconds kDragPause{500};

  void record(const Song& before, const Song& after, const Drag& drag, ServerTime now);
  /// These throw kNotFound if there is no such step.
  Song undo(const Song& song);
  Song redo(const Song& song);

 private:
  struct Step {
    proto::Changes back;
    proto::Changes forth;
    std::size_t bytes;
  };
  using Steps = std::vector<std::shared_ptr<const Step>>;

  void push(const Song& before, const Song& after, proto::Changes forth);

  Steps done_;
  Steps undone_;
  std::string dragKey_;
  ServerTime lastEdit_;
};

/// Applies an edit's changes out of their turn: what decks have launched since then plays on.
Song replay(const Song& song, const proto::Changes& changes);

}  // namespace tactus::server
