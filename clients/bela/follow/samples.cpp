#include "clients/bela/follow/samples.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include <sndfile.h>
#include <tactus/error.hpp>
#include <tactus/limits.hpp>
#include <unistd.h>

namespace tactus {
namespace bela {
namespace {

/// Half of a board's memory.
constexpr std::size_t kMostMegabytes = 256;
constexpr sf_count_t kFramesARead = 4096;
/// The stretchers take no more.
constexpr float kLoudest = 1000;
/// Decoders differ by less than this over the same file.
constexpr double kLengthToleranceSeconds = 0.1;

/// The IDE uploads into one folder, so a file is also looked for without the daemon's subfolders.
std::string locate(const std::string& folder, const std::string& file) {
  std::string nested = folder + "/" + file;
  std::string flat = folder + "/" + file.substr(file.rfind('/') + 1);
  const bool staysInside = ("/" + file).find("/../") == std::string::npos;
  if (staysInside && access(nested.c_str(), F_OK) == 0) return nested;
  if (access(flat.c_str(), F_OK) == 0) return flat;
  throw Error(ErrorCode::kNotFound, "the sample '" + file +
                                        "' is missing, so its clip is silent; " +
                                        "copy it from the daemon's media folder to " + flat);
}

float tamed(float sample) {
  return isFinite(sample) ? std::max(-kLoudest, std::min(sample, kLoudest)) : 0;
}

}  // namespace

Samples::Samples(std::string folder, Notices& notices)
    : folder_(std::move(folder)),
      notices_(notices),
      room_((kMostMegabytes << 20) / sizeof(float)),
      retry_(std::chrono::seconds(1)) {}

const stretch::Source* Samples::find(const ClipRow& clip) {
  const auto found = loaded_.find(clip.file);
  if (found != loaded_.end()) return &found->second.source;
  if (!clip.file.empty() && failed_.count(clip.file) == 0) wanted_[clip.file] = clip.length;
  return nullptr;
}

bool Samples::step(LocalTime now) {
  if (loading_.valid()) {
    if (loading_.wait_for(Nanoseconds(0)) != std::future_status::ready) return false;
    finishLoading();
    return true;
  }
  if (!wanted_.empty()) {
    loadingFile_ = wanted_.begin()->first;
    loading_ = std::async(std::launch::async, load, folder_, loadingFile_, room_);
    return false;
  }
  if (failed_.empty() || !retry_.due(now)) return false;
  failed_.clear();
  return true;
}

void Samples::finishLoading() {
  const ClipSeconds expected = wanted_[loadingFile_];
  wanted_.erase(loadingFile_);
  try {
    const stretch::Source& source =
        loaded_.emplace(loadingFile_, loading_.get()).first->second.source;
    room_ -= static_cast<std::size_t>(source.frames * source.channels);
    const double length = static_cast<double>(source.frames) / source.sampleRate;
    notices_.say("loaded '" + loadingFile_ + "'");
    if (std::fabs(length - expected.value) > kLengthToleranceSeconds) {
      notices_.say("the sample '" + loadingFile_ +
                   "' is not as long as the daemon's; copy it again, and restart");
    }
  } catch (const std::exception& error) {
    failed_.insert(loadingFile_);
    notices_.complain(error.what());
  }
}

Samples::Sample Samples::load(const std::string& folder, const std::string& file,
                              std::size_t room) {
  const std::string path = locate(folder, file);
  SF_INFO info{};
  const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> sound(sf_open(path.c_str(), SFM_READ, &info),
                                                          sf_close);
  if (!sound || info.frames <= 0) {
    throw Error(ErrorCode::kInvalid, "cannot decode " + path + "; save it as WAV or FLAC");
  }
  Sample sample;
  stretch::Source& source = sample.source;
  source.channels = std::min(info.channels, stretch::kMaxChannels);
  source.sampleRate = info.samplerate;
  if (info.frames > static_cast<sf_count_t>(room) / source.channels) {
    throw Error(ErrorCode::kRange, path + " would take the samples past " +
                                       std::to_string(kMostMegabytes) + " MB; use shorter ones");
  }
  for (int channel = 0; channel < source.channels; ++channel) {
    sample.channels[channel].resize(static_cast<std::size_t>(info.frames));
    source.channel[channel] = sample.channels[channel].data();
  }

  std::vector<float> interleaved(static_cast<std::size_t>(kFramesARead * info.channels));
  for (;;) {
    const sf_count_t most = std::min(kFramesARead, info.frames - source.frames);
    const sf_count_t count = sf_readf_float(sound.get(), interleaved.data(), most);
    if (count <= 0) return sample;
    for (int channel = 0; channel < source.channels; ++channel) {
      float* out = sample.channels[channel].data() + source.frames;
      const float* in = interleaved.data() + channel;
      for (sf_count_t frame = 0; frame < count; ++frame)
        out[frame] = tamed(in[frame * info.channels]);
    }
    source.frames += count;
  }
}

}  // namespace bela
}  // namespace tactus
