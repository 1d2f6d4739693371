#include "server/http/sound_routes.hpp"

#include <sstream>

#include <sys/resource.h>

#include "lib/audio/render.hpp"
#include "lib/song/range.hpp"
#include "lib/stretch/mode.hpp"
#include "lib/stretch/transients.hpp"
#include "server/http/outline.hpp"

namespace tactus::server::http {
namespace {

constexpr int kAnalysers = 2;
constexpr long kMaxWaiting = 32;
constexpr std::size_t kMaxRemembered = 32;
constexpr double kLongestAudition = 60;
/// Any follower may ask, and the clip is decoded whole: 23 MB a minute in stereo at 48 kHz.
constexpr ClipSeconds kLongestAnalysed{20 * 60};
constexpr double kMaxSemitones = 24;

/// Whatever else this machine does on stage matters more.
void giveWay() {
#ifdef __linux__  // Elsewhere this would slow the whole process, not one thread.
  constexpr int kNiceness = 5;
  setpriority(PRIO_PROCESS, 0, kNiceness);
#endif
}

std::string transientsOf(const audio::InputFile& file, const std::stop_token& stop) {
  const audio::ClipAudio sound{
      std::make_shared<const audio::DecodedAudio>(audio::decodeAudio(file))};
  std::string items;
  for (const auto [frame, strength] : stretch::findTransients(sound.source(), stop)) {
    const double seconds = static_cast<double>(frame) / sound.decoded->info.rate;
    items.append(items.empty() ? "" : ",").append(R"({"seconds":)").append(decimal(seconds));
    items.append(R"(,"strength":)").append(decimal(std::round(strength * 100.0) / 100)).append("}");
  }
  return R"({"transients":[)" + items + "]}\n";
}

void checkAnalysable(const ClipFile& file) {
  if (file.duration <= kLongestAnalysed) return;
  throw Error(ErrorCode::kRange,
              "the limit is 20 minutes for a clip's transients and auditions; hear a longer one "
              "with a player or `tactus render`");
}

Deck deckFor(const Request& request) {
  Deck deck;
  deck.loop = false;
  deck.mode = request.text("mode", deck.mode);
  deck.pitch = request.number("pitch", deck.pitch);
  stretch::modeNamed(deck.mode);
  checkRange(deck.pitch, -kMaxSemitones, kMaxSemitones, "the pitch in semitones");
  return deck;
}

}  // namespace

SoundRoutes::SoundRoutes(Router& router, const Services& services, const MediaFolder& media)
    : router_(router),
      services_(services),
      media_(media),
      outliner_(services.identity.clock, 1),
      analysers_(services.identity.clock, kAnalysers) {
  const auto add = [&](const char* path, Exchange (SoundRoutes::*route)(const Request&)) {
    const auto open = [this, route](const Request& request, Right) {
      return (this->*route)(request);
    };
    router.add("GET", path, {Right::kFollow, open});
  };
  add("/api/waveform", &SoundRoutes::waveform);
  add("/api/transients", &SoundRoutes::transients);
  add("/api/audition", &SoundRoutes::audition);
}

SoundRoutes::~SoundRoutes() {
  stopping_.request_stop();
  outliner_.joinWorkers();
  analysers_.joinWorkers();
}

Exchange SoundRoutes::waveform(const Request& request) {
  const ClipFile file = fileOf(request);
  return queueOnce(outliner_, "waveform " + file.hash, [this, file] {
    return Response::of("application/octet-stream", outlineOf(open(file)));
  });
}

Exchange SoundRoutes::transients(const Request& request) {
  const ClipFile file = fileOf(request);
  checkAnalysable(file);
  return queueOnce(analysers_, "transients " + file.hash, [this, file] {
    giveWay();
    return Response::of(kJsonType, transientsOf(open(file), stopping_.get_token()));
  });
}

Exchange SoundRoutes::audition(const Request& request) {
  checkAnalysable(fileOf(request));
  const Song song =
      audio::solo(services_.conductor.state().song, request.text("clip"), deckFor(request));
  audio::RenderOptions options{Beats(request.number("beats"))};
  checkRange(song.tempo.secondsAt(options.beats).value, 0, kLongestAudition,
             "the audition's length in seconds");
  options.progress = [this](double) {
    if (stopping_.stop_requested()) throw Error(ErrorCode::kUnavailable, "the daemon is stopping");
  };
  return queue(analysers_, [this, song, options] {
    giveWay();
    std::ostringstream wav;
    audio::renderSong(
        song, [this](const ClipFile& file, const auto&) { return open(file); }, options, wav);
    return Response::of("audio/wav", std::move(wav).str());
  });
}

Exchange SoundRoutes::queue(Scheduler& workers, Work work) {
  if (ticket_.use_count() > kMaxWaiting) {
    throw Error(ErrorCode::kUnavailable, "the limit is " + std::to_string(kMaxWaiting) +
                                             " sounds being worked on; try again soon");
  }
  // The work is copied about, so its copies share one ticket.
  const auto held = std::make_shared<decltype(ticket_)>(ticket_);
  return router_.onWorker(workers, [held, work = std::move(work)] { return work(); });
}

Exchange SoundRoutes::queueOnce(Scheduler& workers, const std::string& key, Work work) {
  if (const auto known = recall(key)) return answerWith(*known);
  return queue(workers, [this, key, work = std::move(work)] {
    if (const auto madeMeanwhile = recall(key)) return *madeMeanwhile;
    Response response = work();
    const std::scoped_lock lock(mutex_);
    if (remembered_.size() == kMaxRemembered) remembered_.pop_front();
    remembered_.emplace_back(key, response);
    return response;
  });
}

std::optional<Response> SoundRoutes::recall(const std::string& key) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [known, response] : remembered_) {
    if (known == key) return response;
  }
  return std::nullopt;
}

ClipFile SoundRoutes::fileOf(const Request& request) const {
  const std::string name = request.text("clip");
  if (const auto& file = services_.conductor.state().song.clip(name).file) return *file;
  throw Error(ErrorCode::kNotFound,
              "clip " + quote(name) + " has no audio; `clip load` gives it a file");
}

// Its size is checked and not its hash, which would take longer than its outline does.
audio::InputFile SoundRoutes::open(const ClipFile& file) const {
  audio::InputFile input = media_.open(file.path);
  if (input.size() == file.bytes) return input;
  throw Error(ErrorCode::kConflict, quote(file.path) + " has changed; `clip load` it again");
}

}  // namespace tactus::server::http
