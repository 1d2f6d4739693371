#pragma once

#include <tactus/horizon.hpp>
#include <tactus/tactus.pb.h>
#include <tactus/timeline.hpp>

namespace tactus::proto {

using Spans = google::protobuf::RepeatedPtrField<pb::Span>;

inline std::int64_t encode(ServerTime time) { return time.time_since_epoch().count(); }
inline ServerTime decodeTime(std::int64_t nanoseconds) {
  return ServerTime(Nanoseconds(nanoseconds));
}

/// The spans from index `first` on. `songMap` is left out, and any older map is cut down to the
/// part that its span reads.
Spans encode(const Timeline& timeline, const TempoMap& songMap, std::size_t first = 0);
std::vector<Span> decode(const Spans& spans, const TempoMap& songMap);

pb::Horizon encode(const Horizon& horizon, std::uint64_t revision);

}  // namespace tactus::proto
