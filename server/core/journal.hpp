#pragma once

#include <functional>
#include <optional>

#include <tactus/error.hpp>

#include "server/core/publication.hpp"

namespace tactus::server {

/// Makes revisions durable. Both methods are called on the song's thread and must not block.
class Journal {
 public:
  using Done = std::function<void(const std::optional<Error>& fault)>;

  virtual ~Journal() = default;

  /// Every revision comes here, in order. `done` is called for each, in that order, later and on
  /// the song's thread. Once one has failed, so do all that were recorded before that was reported;
  /// their edits are then taken back in a new revision.
  virtual void record(Published publication, Done done) = 0;

  /// Why nothing can be saved just now. Edits are refused meanwhile, and live changes go on.
  virtual std::optional<Error> fault() const = 0;
};

}  // namespace tactus::server
