#pragma once

#include <atomic>
#include <deque>

#include "lib/audio/scene.hpp"

namespace tactus::audio {

/// Hands scenes from one ordinary thread, which makes and frees them, to the audio thread, which
/// only follows pointers.
class SceneQueue {
 public:
  struct Node {
    Scene scene;
    std::atomic<const Node*> next = nullptr;
  };

  SceneQueue() : current_(&nodes_.emplace_back()) {}

  // For the ordinary thread.

  void push(Scene scene) {
    Node& last = nodes_.back();
    Node& node = nodes_.emplace_back();
    node.scene = std::move(scene);
    last.next.store(&node, std::memory_order_release);
  }

  /// Frees the scenes that the audio thread has left behind.
  void collect() {
    while (&nodes_.front() != current_.load(std::memory_order_acquire)) nodes_.pop_front();
  }

  // For the audio thread.

  const Node& current() const noexcept { return *current_.load(std::memory_order_relaxed); }

  /// The newest scene that is due at `time`, which overtakes any before it; or else the current
  /// one.
  const Node& dueAt(ServerTime time) const noexcept {
    const Node* due = &current();
    for (const Node* node = after(due); node != nullptr; node = after(node)) {
      if (node->scene.from <= time) due = node;
    }
    return *due;
  }

  /// When the first of the waiting scenes is due.
  ServerTime nextDue() const noexcept {
    ServerTime first = ServerTime::max();
    for (const Node* node = after(&current()); node != nullptr; node = after(node)) {
      first = std::min(first, node->scene.from);
    }
    return first;
  }

  /// From now on, every scene before `node` may be freed.
  void advanceTo(const Node& node) noexcept { current_.store(&node, std::memory_order_release); }

 private:
  static const Node* after(const Node* node) noexcept {
    return node->next.load(std::memory_order_acquire);
  }

  std::deque<Node> nodes_;  ///< A deque never moves its elements.
  std::atomic<const Node*> current_;
};

}  // namespace tactus::audio
