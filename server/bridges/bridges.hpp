#pragma once

#include <memory>

#include "server/config/config.hpp"
#include "server/core/services.hpp"

namespace tactus::server {

/// Carries the beat to and from other systems, as far as the config asks and the build can.
class Bridges {
 public:
  /// Throws Error if the config asks for what cannot be had.
  Bridges(const Config& config, const Services& services, Handlers& handlers);

 private:
  std::shared_ptr<void> link_;
  std::shared_ptr<void> midi_;
};

}  // namespace tactus::server
