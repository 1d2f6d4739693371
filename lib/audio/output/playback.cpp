#include "lib/audio/output/playback.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include <tactus/error.hpp>

#include "lib/audio/card_feed.hpp"
#include "lib/audio/clip_library.hpp"
#include "lib/audio/output/sound_card.hpp"
#include "lib/audio/parts.hpp"

namespace tactus::audio {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

/// How often the card is checked on. One that asked for no block in this time is lost.
constexpr auto kCheckInterval = 2s;
/// Enough for the fade-out to pass through any card's queue.
constexpr int kClosingBlocks = 6;
constexpr auto kLongestClosing = 500ms;

}  // namespace

class Playback::Impl {
 public:
  struct Update {
    Song song;
    Timeline timeline;
    ServerTime from = ServerTime::min();
  };

  explicit Impl(Options options) : Impl(options, std::make_unique<SoundCard>(options.card)) {}

  ~Impl() {
    keeper_ = {};
    closing_ = true;
    if (!card_) return;
    const std::uint64_t last = feed_->blocks() + kClosingBlocks;
    const Clock::time_point limit = Clock::now() + kLongestClosing;
    while (feed_->blocks() < last && Clock::now() < limit) std::this_thread::sleep_for(5ms);
  }

  const std::string& description() const { return description_; }

  void post(Update update) {
    const std::scoped_lock lock(mutex_);
    updates_.push_back(std::move(update));
    wake_.notify_one();
  }

 private:
  Impl(Options& options, std::unique_ptr<SoundCard> card)
      : options_(std::move(options)),
        format_(card->format()),
        description_(card->description()),
        engine_(format_),
        library_({options_.open, [this] { noteClips(); }, options_.warn}) {
    start(std::move(card));
    keeper_ = std::jthread([this](const std::stop_token& stop) { keep(stop); });
  }

  void start(std::unique_ptr<SoundCard> card) {
    feed_.emplace(engine_, format_, options_.extraLatency);
    blocksSeen_ = xrunsSeen_ = 0;
    card->start([this](const Block& block) {
      feed_->fill(block, options_.now(), closing_ ? std::nullopt : options_.mapping());
    });
    card_ = std::move(card);
  }

  void noteClips() {
    const std::scoped_lock lock(mutex_);
    clipsChanged_ = true;
    wake_.notify_one();
  }

  /// The one ordinary thread that talks to the engine.
  void keep(const std::stop_token& stop) {
    Clock::time_point nextCheck = Clock::now() + kCheckInterval;
    while (!stop.stop_requested()) {
      std::unique_lock lock(mutex_);
      wake_.wait_until(lock, stop, nextCheck, [&] { return clipsChanged_ || !updates_.empty(); });
      std::vector<Update> updates = std::exchange(updates_, {});
      const bool clipsChanged = std::exchange(clipsChanged_, false);
      lock.unlock();

      for (Update& update : updates) take(std::move(update));
      if (clipsChanged) publish();
      if (Clock::now() >= nextCheck) {
        engine_.collect();
        card_ ? checkCard() : reopenCard();
        nextCheck = Clock::now() + kCheckInterval;
      }
    }
  }

  void take(Update update) {
    latest_ = std::move(update);
    latest_.song = selectDecks(std::move(latest_.song), options_.decks);
    library_.want(latest_.song);
    publish();
    checkLateness();
    checkChannels();
  }

  void checkLateness() {
    const ServerTime filled = feed_->filledUntil();
    if (latest_.from == ServerTime::min() || latest_.from >= filled) return;
    const auto late = std::chrono::ceil<std::chrono::milliseconds>(filled - latest_.from);
    if (late <= 2 * lateReported_) return;
    lateReported_ = late;
    options_.warn("a change was heard " + std::to_string(late.count()) +
                  " ms late here; raise the daemon's look-ahead, or use shorter blocks");
  }

  void checkChannels() {
    const int needed = channelsInUse(latest_.song) - 1;
    if (needed > format_.channels && needed != channelNeeded_) {
      options_.warn("what plays on channel " + std::to_string(needed) + " is not heard here, on " +
                    std::to_string(format_.channels) + " outputs; move it, or open more channels");
    }
    channelNeeded_ = needed;
  }

  void publish() {
    if (!card_) return;  // Scenes would pile up, with nothing to play them.
    try {
      engine_.update(latest_.song, latest_.timeline, latest_.from, library_.loaded());
    } catch (const std::exception& error) {
      options_.warn(std::string("a change cannot be played here: ") + error.what());
    }
  }

  void checkCard() {
    const std::uint64_t xruns = feed_->xruns();
    if (const std::uint64_t fresh = xruns - std::exchange(xrunsSeen_, xruns); fresh > 0) {
      options_.countXruns(totalXruns_ += fresh);
      options_.warn("xruns: " + std::to_string(fresh) + " more, " + std::to_string(totalXruns_) +
                    " in all; use longer blocks or fewer decks");
    }
    const std::uint64_t blocks = feed_->blocks();
    if (blocks == std::exchange(blocksSeen_, blocks)) {
      options_.warn("the sound card has stopped; waiting for it to come back");
      card_.reset();
    }
  }

  void reopenCard() {
    CardSettings same = options_.card;
    same.rate = format_.rate;
    same.channels = format_.channels;
    try {
      start(std::make_unique<SoundCard>(same));
    } catch (const Error& error) {
      if (std::exchange(lastRefusal_, error.what()) != error.what()) options_.warn(error.what());
      return;
    }
    lastRefusal_.clear();
    options_.warn("the sound card is back");
    publish();
  }

  const Options options_;
  const Format format_;
  const std::string description_;

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::vector<Update> updates_;
  bool clipsChanged_ = false;

  // The keeper's own.
  Update latest_;
  std::uint64_t blocksSeen_ = 0;
  std::uint64_t xrunsSeen_ = 0;
  std::uint64_t totalXruns_ = 0;
  std::chrono::milliseconds lateReported_{0};
  int channelNeeded_ = 0;
  std::string lastRefusal_;

  // Each of these uses those before it.
  std::atomic<bool> closing_ = false;
  Engine engine_;
  ClipLibrary library_;
  std::optional<CardFeed> feed_;
  std::unique_ptr<SoundCard> card_;  ///< Null while it is lost.
  std::jthread keeper_;
};

Playback::Playback(Options options) : impl_(std::make_unique<Impl>(std::move(options))) {}

Playback::~Playback() = default;

const std::string& Playback::description() const { return impl_->description(); }

void Playback::update(Song song, Timeline timeline, ServerTime from) {
  impl_->post({std::move(song), std::move(timeline), from});
}

}  // namespace tactus::audio
