#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>

#include "clients/bela/follow/pace.hpp"

namespace tactus {
namespace bela {

/// What the user is told.
class Notices {
 public:
  using Print = std::function<void(const std::string&)>;

  explicit Notices(Print print) : print_(std::move(print)) {}

  void say(const std::string& text) { print_(text); }

  /// Says it once for as long as the trouble keeps coming up.
  void complain(const std::string& text) {
    const std::chrono::seconds kMemory(10);
    const LocalTime now = hostNow();
    for (auto old = recent_.begin(); old != recent_.end();) {
      old = now - old->second > kMemory ? recent_.erase(old) : std::next(old);
    }
    if (recent_.count(text) == 0) say(text);
    recent_[text] = now;
  }

 private:
  Print print_;
  std::map<std::string, LocalTime> recent_;
};

}  // namespace bela
}  // namespace tactus
