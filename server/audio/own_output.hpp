#pragma once

#include <memory>

#include "server/config/config.hpp"
#include "server/core/services.hpp"
#include "server/media/media_folder.hpp"

namespace tactus::server {

/// Plays the song on this host's sound card, as `--audio` asks, for as long as the result lives.
/// Null if nothing plays: with `none`, or with `auto` and no card. Throws Error if an API that was
/// asked for by name has no card.
std::shared_ptr<void> startOwnOutput(const Config& config, const Services& services,
                                     const MediaFolder& media);

}  // namespace tactus::server
