#include "server/commands/commands.hpp"

namespace tactus::server {

void addCommands(Handlers& handlers, const MediaFolder& media, Followers& followers) {
  addSongCommands(handlers, media);
  addTransportCommands(handlers);
  addMapCommands(handlers);
  addClipCommands(handlers, media);
  addWarpCommands(handlers);
  addDeckCommands(handlers);
  addStiffnessCommands(handlers, media);
  addStrokeCommands(handlers);
  addFollowerCommands(handlers, followers);
}

}  // namespace tactus::server
