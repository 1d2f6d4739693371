#include "lib/audio/output/sound_card.hpp"

#include <algorithm>
#include <filesystem>
#include <numeric>
#include <stdexcept>

#include <RtAudio.h>
#include <tactus/error.hpp>

// Stands in for libjack's, so that RtAudio's handler is never set. That one closes the client the
// moment JACK stops, which cancels a thread of libjack's that may hold a lock, and then no client
// can be opened again. Whoever owns the card sees the blocks stop, and closes it when all is quiet.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" void jack_on_shutdown(void* /*client*/, void (* /*handler*/)(void*), void* /*data*/) {}

namespace tactus::audio {
namespace {

constexpr unsigned kMostChannels = 64;
constexpr unsigned kUsualRate = 48'000;
constexpr unsigned kBlocksQueued = 4;
/// Taken only where the system grants it. Below JACK's and the interrupt threads' usual places.
constexpr int kRealtimePriority = 40;

// Version 6 has device ids where 5 has indices, and returns errors where 5 throws them.
#if defined(RTAUDIO_VERSION_MAJOR) && RTAUDIO_VERSION_MAJOR >= 6
std::unique_ptr<RtAudio> connect(RtAudio::Api api) {
  return std::make_unique<RtAudio>(api, [](RtAudioErrorType, const std::string&) {});
}

std::vector<unsigned> deviceIds(RtAudio& audio) { return audio.getDeviceIds(); }

template <typename Call>
void checked(RtAudio& audio, Call call) {
  if (call() != RTAUDIO_NO_ERROR) throw std::runtime_error(audio.getErrorText());
}
#else
std::unique_ptr<RtAudio> connect(RtAudio::Api api) { return std::make_unique<RtAudio>(api); }

std::vector<unsigned> deviceIds(RtAudio& audio) {
  std::vector<unsigned> ids(audio.getDeviceCount());
  std::iota(ids.begin(), ids.end(), 0);
  return ids;
}

template <typename Call>
void checked(RtAudio& /*audio*/, Call call) {
  call();
}
#endif

std::vector<RtAudio::Api> apisNamed(const std::string& name) {
  std::vector<RtAudio::Api> apis;
  RtAudio::getCompiledApi(apis);
  std::erase(apis, RtAudio::RTAUDIO_DUMMY);
  if (name == "auto") {
    // With no cards, ALSA only fills the screen with complaints.
    std::error_code ignored;
    if (!std::filesystem::exists("/dev/snd", ignored)) std::erase(apis, RtAudio::LINUX_ALSA);
    // PulseAudio goes last, since it reports no latency.
    std::stable_partition(apis.begin(), apis.end(),
                          [](auto api) { return api != RtAudio::LINUX_PULSE; });
    return apis;
  }
  std::string names = "auto";
  for (const RtAudio::Api api : apis) {
    if (RtAudio::getApiName(api) == name) return {api};
    names += ", " + RtAudio::getApiName(api);
  }
  throw Error(ErrorCode::kInvalid, "unknown audio API \"" + name + "\"; use one of: " + names);
}

struct Device {
  unsigned id;
  RtAudio::DeviceInfo info;
};

Device findDevice(RtAudio& audio, const std::string& name) {
  std::vector<Device> outputs;
  std::string names;
  for (const unsigned id : deviceIds(audio)) {
    const RtAudio::DeviceInfo info = audio.getDeviceInfo(id);
    if (info.outputChannels == 0) continue;
    if (name.empty() ? info.isDefaultOutput : info.name.find(name) != std::string::npos) {
      return {id, info};
    }
    outputs.push_back({id, info});
    names += " \"" + info.name + "\"";
  }
  if (outputs.empty()) throw std::runtime_error("no outputs");
  if (!name.empty()) throw std::runtime_error("no output named \"" + name + "\" among" + names);
  return outputs.front();
}

}  // namespace

SoundCard::SoundCard(const CardSettings& settings) {
  std::string tried;
  for (const RtAudio::Api api : apisNamed(settings.api)) {
    try {
      open(api, settings);
      return;
    } catch (const std::runtime_error& error) {
      tried += (tried.empty() ? "" : "; ") + RtAudio::getApiName(api) + ": " + error.what();
    }
  }
  throw Error(ErrorCode::kUnavailable,
              "no sound card (" + tried + "); connect one, or start JACK or PulseAudio");
}

SoundCard::~SoundCard() {
  // Closing without stopping first: stopping waits for ever on a JACK server that has hung.
  if (stream_->isStreamOpen()) stream_->closeStream();
}

void SoundCard::open(int api, const CardSettings& settings) {
  stream_ = connect(static_cast<RtAudio::Api>(api));
  stream_->showWarnings(false);  // They would be printed from the audio thread.
  const auto [id, device] = findDevice(*stream_, settings.device);

  // Software mixers offer dozens of channels and fold them down, so only JACK is taken at its word.
  const unsigned usual = api == RtAudio::UNIX_JACK ? kMostChannels : 2;
  RtAudio::StreamParameters output;
  output.deviceId = id;
  output.nChannels =
      settings.channels > 0 ? settings.channels : std::min(device.outputChannels, usual);

  RtAudio::StreamOptions options;
  options.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME;
  if (output.nChannels > device.outputChannels) options.flags |= RTAUDIO_JACK_DONT_CONNECT;
  options.numberOfBuffers = kBlocksQueued;
  options.priority = kRealtimePriority;
  options.streamName = settings.name;

  const unsigned ownRate = device.preferredSampleRate > 0 ? device.preferredSampleRate : kUsualRate;
  const unsigned rate = settings.rate > 0 ? settings.rate : ownRate;
  unsigned blockFrames = settings.blockFrames;
  const auto callback = [](void* samples, void* /*input*/, unsigned frames, double /*streamTime*/,
                           RtAudioStreamStatus status, void* self) {
    static_cast<SoundCard*>(self)->fill(static_cast<float*>(samples), static_cast<int>(frames),
                                        status != 0);
    return 0;
  };
  checked(*stream_, [&] {
    return stream_->openStream(&output, nullptr, RTAUDIO_FLOAT32, rate, &blockFrames, callback,
                               this, &options);
  });

  format_ = {static_cast<int>(rate), static_cast<int>(output.nChannels)};
  channels_.resize(output.nChannels);
  if (api == RtAudio::LINUX_PULSE)
    unreportedFrames_ = static_cast<int>(kBlocksQueued * blockFrames);
  description_ = RtAudio::getApiName(stream_->getCurrentApi()) + ", " + device.name + ": " +
                 std::to_string(output.nChannels) + " channels at " + std::to_string(rate) +
                 " Hz, in blocks of " + std::to_string(blockFrames);
}

void SoundCard::start(Callback callback) {
  callback_ = std::move(callback);
  try {
    checked(*stream_, [&] { return stream_->startStream(); });
  } catch (const std::runtime_error& error) {
    throw Error(ErrorCode::kUnavailable, std::string("the sound card will not start (") +
                                             error.what() + "); close what else is using it");
  }
}

void SoundCard::fill(float* samples, int frames, bool xrun) {
  for (std::size_t i = 0; i < channels_.size(); ++i) channels_[i] = samples + i * frames;
  const long reported = stream_->getStreamLatency();
  const auto latencyFrames = static_cast<double>(reported > 0 ? reported : unreportedFrames_);
  callback_({channels_.data(), frames, fromSeconds(latencyFrames / format_.rate), xrun});
}

}  // namespace tactus::audio
