#pragma once

// The song's parts to protobuf and back. decode() throws Error for what cannot be such a part.

#include <tactus/song.pb.h>

#include "lib/song/song.hpp"

namespace tactus::proto {

pb::Marker encode(const TempoMarker& marker);
pb::Pin encode(const Pin& pin);
pb::TempoMap encode(const TempoMap& map);
pb::Meter encode(const Meter& meter);
pb::Meters encode(const MeterMap& meters);
pb::Pin encode(const WarpMarker& marker);
pb::Warp encode(const WarpMap& warp);
pb::ClipFile encode(const ClipFile& file);
pb::Stiffness encode(const Stiffness& stiffness);
pb::Deck encode(const std::string& name, const Deck& deck);
pb::Click encode(const Click& click);
pb::Stroke encode(const Stroke& stroke);
pb::Canvas encode(const Canvas& canvas);
pb::Song encode(const Song& song);
pb::Range encodeRange(Beats start, Beats end);

TempoMarker decode(const pb::Marker& marker);
TempoMap decode(const pb::TempoMap& map);
Meter decode(const pb::Meter& meter);
MeterMap decode(const google::protobuf::RepeatedPtrField<pb::Meter>& meters);
WarpMap decode(const pb::Warp& warp);
ClipFile decode(const pb::ClipFile& file);
Stiffness decode(const pb::Stiffness& stiffness);
Deck decode(const pb::Deck& deck);
Click decode(const pb::Click& click);
Stroke decode(const pb::Stroke& stroke);
Canvas decode(const pb::Canvas& canvas);
Song decode(const pb::Song& song);

}  // namespace tactus::proto
