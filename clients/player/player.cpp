#include "clients/player/player.hpp"

#include <future>

#include <spdlog/spdlog.h>
#include <tactus/tactus.pb.h>

#include "lib/audio/clip_cache.hpp"
#include "lib/midi/port.hpp"

namespace tactus::player {
namespace {

/// How soon a fetch notices that the player is ending.
constexpr std::chrono::milliseconds kStopCheck{50};

std::string fetchChunk(Session& session, const std::string& hash, std::uint64_t offset,
                       const std::stop_token& stop) {
  pb::Request request;
  pb::ClipFetch& fetch = *request.add_commands()->mutable_clip_fetch();
  fetch.set_hash(hash);
  fetch.set_offset(offset);
  std::future<pb::Reply> answer = session.request(std::move(request));
  while (answer.wait_for(kStopCheck) != std::future_status::ready) {
    if (stop.stop_requested()) throw Error(ErrorCode::kUnavailable, "the player is ending");
  }
  const pb::Reply reply = answer.get();
  if (reply.has_refusal()) throw Error(ErrorCode::kUnavailable, reply.refusal().text());
  return reply.results().empty() ? std::string() : reply.results(0).chunk().data();
}

}  // namespace

Player::Player(const Options& options) : session_(options.session, listener()) {
  auto midi = openMidi(options);
  std::unique_ptr<audio::Playback> playback;
  if (!midi || options.card.api != "none") {
    playback = std::make_unique<audio::Playback>(playbackOptions(options));
    spdlog::info("playing through {}", playback->description());
  }
  const std::scoped_lock lock(mutex_);
  playback_ = std::move(playback);
  midi_ = std::move(midi);
  forwardState(ServerTime::min());
}

Player::~Player() {
  std::unique_lock lock(mutex_);
  const std::unique_ptr<audio::Playback> playback = std::move(playback_);
  const std::unique_ptr<midi::ClockOutput> midi = std::move(midi_);
  lock.unlock();
}

SessionListener Player::listener() {
  SessionListener listener;
  listener.onState = [this](const std::shared_ptr<const FollowedState>& state,
                            const pb::Update* update) {
    const std::scoped_lock lock(mutex_);
    state_ = state;
    forwardState(update != nullptr ? state->effective : ServerTime::min());
  };
  listener.onNotice = [](const std::string& text, bool isWarning) {
    spdlog::log(isWarning ? spdlog::level::warn : spdlog::level::info, "{}", text);
  };
  return listener;
}

audio::Playback::Options Player::playbackOptions(const Options& options) {
  return {
      .card = options.card,
      .extraLatency = options.latency,
      .decks = options.decks,
      .open = audio::ClipCache(options.cache, std::bind_front(fetchChunk, std::ref(session_))),
      .now = [this] { return session_.now(); },
      .mapping =
          [this] {
            const auto view = session_.view();
            return view->state ? std::optional(view->mapping) : std::nullopt;
          },
      .warn = [](const std::string& text) { spdlog::warn("{}", text); },
      .countXruns = [this](std::uint64_t total) { session_.reportXruns(total); },
  };
}

std::unique_ptr<midi::ClockOutput> Player::openMidi(const Options& options) {
  if (options.midi == "none") return nullptr;
  return std::make_unique<midi::ClockOutput>(
      midi::openPort(options.midi, options.card.name + "-midi"),
      [this] { return session_.view()->mapping.toServer(session_.now()); }, options.midiLatency);
}

void Player::forwardState(ServerTime from) {
  if (midi_ && state_) midi_->update(state_->timeline);
  if (playback_ && state_) playback_->update(state_->song, state_->timeline, from);
}

}  // namespace tactus::player
