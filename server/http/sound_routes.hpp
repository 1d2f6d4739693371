#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <stop_token>

#include "server/core/services.hpp"
#include "server/http/router.hpp"
#include "server/media/media_folder.hpp"
#include "server/runtime/event_loop.hpp"

namespace tactus::server::http {

/// /api/waveform, /api/transients and /api/audition. They are slow and any follower may ask, so
/// they have workers of their own, and can never hold up an edit's.
class SoundRoutes {
 public:
  SoundRoutes(Router& router, const Services& services, const MediaFolder& media);
  /// Cuts the work short, and waits for it.
  ~SoundRoutes();

 private:
  using Work = std::function<Response()>;

  Exchange waveform(const Request& request);
  Exchange transients(const Request& request);
  Exchange audition(const Request& request);

  /// Throws Error if too much is waiting already.
  Exchange queue(Scheduler& workers, Work work);
  /// The same, unless the answer for `key` is remembered.
  Exchange queueOnce(Scheduler& workers, const std::string& key, Work work);
  std::optional<Response> recall(const std::string& key);
  ClipFile fileOf(const Request& request) const;
  audio::InputFile open(const ClipFile& file) const;

  const Router& router_;
  const Services& services_;
  const MediaFolder& media_;
  std::stop_source stopping_;
  /// Each waiting job holds a copy.
  std::shared_ptr<bool> ticket_ = std::make_shared<bool>();
  std::mutex mutex_;
  std::deque<std::pair<std::string, Response>> remembered_;
  /// An outline is quick, and should not wait behind an analysis.
  EventLoop outliner_;
  EventLoop analysers_;
};

}  // namespace tactus::server::http
