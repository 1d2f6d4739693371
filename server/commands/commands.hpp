#pragma once

// The handlers of the commands in commands.proto, a file to each group.

#include "server/core/followers.hpp"
#include "server/core/handlers.hpp"
#include "server/media/media_folder.hpp"

namespace tactus::server {

/// Adds all the groups below. What it is given must outlive `handlers`.
void addCommands(Handlers& handlers, const MediaFolder& media, Followers& followers);

void addSongCommands(Handlers& handlers, const MediaFolder& media);
void addTransportCommands(Handlers& handlers);
void addMapCommands(Handlers& handlers);
void addClipCommands(Handlers& handlers, const MediaFolder& media);
void addWarpCommands(Handlers& handlers);
void addDeckCommands(Handlers& handlers);
void addStiffnessCommands(Handlers& handlers, const MediaFolder& media);
void addStrokeCommands(Handlers& handlers);
void addFollowerCommands(Handlers& handlers, Followers& followers);

/// Calls `edit` on a copy of the clip, and puts that in the song. Throws if there is none.
template <typename Edit>
void editClip(Transaction& tx, const std::string& name, Edit edit) {
  Clip clip = tx.song().clip(name);
  edit(clip);
  tx.song().clips.set(name, std::move(clip));
}

/// The shape that a command's optional `shape` and `curve` name, or else `otherwise`.
template <typename Arguments>
Shape shapeOf(const Arguments& arguments, const Shape& otherwise) {
  if (!arguments.has_shape() && !arguments.has_curve()) return otherwise;
  return Shape::parse(arguments.has_shape() ? arguments.shape() : otherwise.name(),
                      arguments.has_curve() ? std::optional(arguments.curve()) : std::nullopt);
}

/// Throws unless it is within the limit.
inline Beats checkedBeat(double beat) {
  checkBeat(Beats(beat));
  return Beats(beat);
}

}  // namespace tactus::server
