#pragma once

#include <functional>
#include <optional>
#include <ostream>
#include <vector>

#include <gtest/gtest.h>
#include <rapidcheck.h>
#include <tactus/error.hpp>
#include <tactus/ticks.hpp>
#include <tactus/transport.hpp>

namespace tactus {

template <typename Axis>
void PrintTo(Quantity<Axis> quantity, std::ostream* out) {
  *out << decimal(quantity.value);
}

constexpr Beats operator""_b(unsigned long long beats) { return Beats(static_cast<double>(beats)); }
constexpr Beats operator""_b(long double beats) { return Beats(static_cast<double>(beats)); }

inline ServerTime at(double seconds) { return ServerTime(fromSeconds(seconds)); }
inline double secondsOf(ServerTime time) { return toSeconds(time.time_since_epoch()); }

/// Why `action` was refused, if it was.
std::optional<ErrorCode> refusal(const std::function<void()>& action);
#define EXPECT_REFUSED(expression, code) \
  EXPECT_EQ(refusal([&] { static_cast<void>(expression); }), ErrorCode::code)

const std::vector<Shape>& builtInShapes();
/// The length of a beat eases in, as u squared.
TempoLaw easedPeriodLaw();
/// `count` markers, `spacing` apart, that swing between 100 and 140 BPM.
TempoMap zigzag(int count, Beats spacing, const Shape& shape);

/// Takes every tick that is due.
void drain(TickCursor& cursor, const Timeline& timeline, ServerTime until,
           std::vector<Tick>& ticks);

// These draw from RapidCheck, so they work only inside a property.
int anyInt(int low, int high);
double anyReal(double low, double high);
double anyTempo();
Shape anyShape();
/// Makes one edit of any kind within the first 64 beats. A refused one changes nothing.
TempoMap anyEdit(const TempoMap& map);
TempoMap anyMap();
/// Makes one change of any kind. True if it was a locate.
bool anyChange(Transport& transport, ServerTime now);

}  // namespace tactus
