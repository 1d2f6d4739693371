#pragma once

#include <future>
#include <vector>

#include "server/core/identity.hpp"
#include "server/core/journal.hpp"
#include "server/core/metrics.hpp"
#include "server/core/state.hpp"
#include "server/runtime/scheduler.hpp"
#include "server/store/song_file.hpp"

namespace tactus::server {

/// Keeps the song in the --state folder. One commit at a time is on its way to the disk, on another
/// thread; all that is recorded meanwhile goes in the next.
class Store final : public Journal {
 public:
  /// Throws Error if the folder is in use, or its store damaged or newer.
  Store(const std::filesystem::path& folder, Scheduler& songThread, const Identity& identity,
        Metrics& metrics);
  /// Saves what is still unsaved.
  ~Store() override;

  /// Puts what was stored into `state`, and returns the clients' last requests. On the same boot
  /// the timeline carries on as if the daemon had never gone; after a reboot it is stopped.
  std::vector<Receipt> restore(State& state);

  void record(Published publication, Done done) override;
  std::optional<Error> fault() const override { return fault_; }

 private:
  struct Batch {
    std::vector<Done> waiting;
    std::vector<Receipt> receipts;
  };

  void startCommit();
  std::optional<Error> save(const Publication& latest, const std::vector<Receipt>& receipts);
  void committed();

  Scheduler& songThread_;
  Metrics& metrics_;
  ClockStamp stamp_;
  StateFolder folder_;
  SongFile file_;
  Published latest_;
  Batch next_;
  std::vector<Done> inFlight_;
  std::optional<Error> fault_;
  std::unique_ptr<Alarm> retry_;
  std::future<std::optional<Error>> commit_;
};

}  // namespace tactus::server
