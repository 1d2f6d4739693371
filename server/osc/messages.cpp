#include "server/osc/messages.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "proto/framing.hpp"
#include "proto/rows.hpp"

namespace tactus::server {
namespace {

using proto::Atoms;

/// All that is left of a packet beside twenty pieces.
constexpr std::size_t kMetersInHorizon = 6;

void append(Atoms& atoms, const Atoms& more) {
  atoms.insert(atoms.end(), more.begin(), more.end());
}

void appendBeat(Atoms& atoms, Beats beat) {
  const double whole = std::floor(beat.value);
  append(atoms, {static_cast<std::int64_t>(whole), beat.value - whole});
}

/// Whole rows to a page, but for a row that no page could hold.
std::vector<Atoms> paginate(const std::vector<Atoms>& rows, osc::Precision precision) {
  constexpr std::size_t kHeadingBytes = 100;
  constexpr std::size_t kRoom = proto::kMaxPacketBytes - kHeadingBytes;
  std::vector<Atoms> pages(1);
  std::size_t used = 0;
  const auto place = [&](const Atoms& atoms) {
    const std::size_t size = osc::encodedSize(atoms, precision);
    if (used > 0 && used + size > kRoom) {
      pages.emplace_back();
      used = 0;
    }
    append(pages.back(), atoms);
    used += size;
  };
  for (const Atoms& row : rows) {
    if (osc::encodedSize(row, precision) <= kRoom) {
      place(row);
    } else {
      for (const proto::Atom& atom : row) place({atom});
    }
  }
  return pages;
}

/// The first bars of the meters that the horizon passes through, soonest first, and of the next.
std::set<std::int64_t> meterBars(const Horizon& horizon, const MeterMap& map) {
  const std::vector<Meter>& meters = map.meters();
  const auto after = [&](ServerTime time) {
    const std::int64_t bar = map.barAt(horizon.positionAt(time).beat).bar;
    return std::partition_point(meters.begin(), meters.end(),
                                [&](const Meter& meter) { return meter.bar <= bar; });
  };
  std::set<std::int64_t> bars;
  const auto add = [&](std::int64_t bar) {
    if (bars.size() < kMetersInHorizon) bars.insert(bar);
  };
  for (std::size_t index = 0; index < horizon.size; ++index) {
    const ServerTime end = index + 1 < horizon.size ? horizon.pieces[index + 1].start : horizon.end;
    auto next = after(horizon.pieces[index].start);
    add(next == meters.begin() ? 1 : next[-1].bar);
    for (const auto last = after(end - Nanoseconds(1)); next < last; ++next) add(next->bar);
  }
  if (const auto next = after(horizon.end); next != meters.end()) add(next->bar);
  return bars;
}

}  // namespace

OscClock::OscClock(const Identity& identity) {
  constexpr std::chrono::seconds kEra{1 << 22};
  constexpr std::uint64_t kIds = 1 << 23;
  const std::int64_t era = identity.clock.now() / kEra;
  origin_ = ServerTime(era * kEra);
  id_ = static_cast<std::int64_t>(1 + (identity.clockId + era) % kIds);
}

void OscClock::append(ServerTime time, Atoms& atoms) const {
  const auto whole = std::chrono::floor<std::chrono::seconds>(time - origin_);
  atoms.emplace_back(std::int64_t{whole.count()});
  atoms.emplace_back(toSeconds(time - origin_ - whole));
}

std::vector<std::string> replyPackets(const proto::CommandSpec& spec, const pb::Result& result,
                                      osc::Precision precision) {
  const bool list = spec.result() != nullptr && proto::rowTypeOf(*spec.result()) != nullptr;
  const auto pages = paginate(proto::rowsOf(result, proto::Lists::kLengthAndItems), precision);
  const auto count = static_cast<std::int64_t>(pages.size());
  std::vector<std::string> packets;
  for (std::int64_t page = 1; page <= count; ++page) {
    Atoms atoms{spec.address};
    if (list) append(atoms, {page, count});
    append(atoms, pages[page - 1]);
    packets.push_back(osc::encode({"/tactus/reply", std::move(atoms)}, precision));
  }
  return packets;
}

std::string errorPacket(std::string_view address, const std::string& code,
                        const std::string& text) {
  return osc::encode({"/tactus/error", {printable(truncated(address, kMaxNameBytes)), code, text}});
}

osc::Message eventMessage(const pb::Change& change, std::uint64_t revision) {
  const proto::FlatChange flat = proto::flattenChange(change);
  Atoms atoms{static_cast<std::int64_t>(revision), flat.action};
  append(atoms, flat.values);
  return {"/tactus/event/" + flat.kind, std::move(atoms)};
}

osc::Message tickMessage(const Tick& tick, const MeterMap& meters) {
  const BarPosition bar = meters.barAt(tick.beat);
  return {"/tactus/beat", {tick.beat.value, bar.bar, bar.offset.value + 1, tick.bpm}};
}

osc::Message horizonMessage(const Horizon& horizon, const proto::Replica& replica,
                            const OscClock& clock, ServerTime now) {
  const MeterMap& meters = replica.song.meters;
  const std::set<std::int64_t> bars = meterBars(horizon, meters);

  Atoms atoms{clock.id(), static_cast<std::int64_t>(replica.revision)};
  clock.append(now, atoms);
  append(atoms, {toSeconds(horizon.end - now), std::int64_t{horizon.looping}});
  appendBeat(atoms, horizon.loopStart);
  appendBeat(atoms, horizon.loopEnd);
  append(atoms, {static_cast<std::int64_t>(horizon.size), static_cast<std::int64_t>(bars.size())});
  for (const HorizonPiece& piece : std::span(horizon.pieces, horizon.size)) {
    clock.append(piece.start, atoms);
    appendBeat(atoms, piece.beat);
    const double bpm = horizon.positionAt(piece.start).bpm;
    append(atoms, {piece.c1, piece.c2, piece.c3, bpm, std::int64_t{piece.jump}});
  }
  for (const std::int64_t bar : bars) {
    const Beats start = meters.beatAt(bar);
    const BarPosition position = meters.barAt(start);
    atoms.emplace_back(bar);
    appendBeat(atoms, start);
    append(atoms, {std::int64_t{position.numerator}, std::int64_t{position.denominator}});
  }
  return {"/tactus/horizon", std::move(atoms)};
}

}  // namespace tactus::server
