#pragma once

#include <cstddef>
#include <future>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "clients/bela/follow/notices.hpp"
#include "clients/bela/follow/song_copy.hpp"
#include "lib/stretch/source.hpp"

namespace tactus {
namespace bela {

/// The board's copies of the clips' files. Each is decoded on first use, on a thread of its own so
/// that the clock is not kept waiting, and then stays in memory for as long as this does.
class Samples {
 public:
  Samples(std::string folder, Notices& notices);

  /// Null until it is loaded. A file that is missing is looked for again every second.
  const stretch::Source* find(const ClipRow& clip);
  /// True if it is worth calling find() again for what was null.
  bool step(LocalTime now);

 private:
  struct Sample {
    std::vector<float> channels[stretch::kMaxChannels];
    stretch::Source source;
  };

  static Sample load(const std::string& folder, const std::string& file, std::size_t room);
  void finishLoading();

  std::string folder_;
  Notices& notices_;
  std::map<std::string, Sample> loaded_;
  std::size_t room_;  ///< In samples.
  std::map<std::string, ClipSeconds> wanted_;
  std::set<std::string> failed_;
  Pace retry_;
  std::string loadingFile_;
  std::future<Sample> loading_;
};

}  // namespace bela
}  // namespace tactus
