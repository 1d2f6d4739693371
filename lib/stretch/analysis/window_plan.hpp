#pragma once

#include <cstddef>
#include <cstdint>
#include <stop_token>
#include <vector>

#include "lib/stretch/transients.hpp"

namespace tactus::stretch {

/// The vocoder's window size for each passage of a clip: the one that would garble it least. That
/// is a long one for a held chord, which needs its partials told apart, and a short one for speech
/// or drums, which a long one would smear.
class WindowPlan {
 public:
  WindowPlan() = default;
  WindowPlan(const Source& source, const std::vector<Transient>& transients,
             const std::stop_token& stop);

  /// The FFT size at a position of the source that was planned for, which may now loop.
  int sizeAt(const Source& source, std::int64_t position) const;

  std::size_t bytes() const { return doublings_.capacity(); }

 private:
  int shortest_ = 0;                     ///< Also the length of a passage.
  std::vector<std::uint8_t> doublings_;  ///< Of the shortest size, for each passage.
};

}  // namespace tactus::stretch
