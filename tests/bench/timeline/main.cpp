// The timeline library's costs in CPU time, then each target beside what was measured.

#include <algorithm>
#include <cstdio>
#include <map>
#include <random>
#include <string>

#include <benchmark/benchmark.h>
#include <malloc.h>
#include <tactus/horizon_fit.hpp>
#include <tactus/transport.hpp>

namespace tactus {
namespace {

using benchmark::DoNotOptimize;
using benchmark::State;

constexpr int kSmall = 250;
constexpr int kLarge = 25'000;
constexpr int kFull = 250'000;
const std::map<std::string, Shape> kShapes = {{"step", Shape::step()},
                                              {"linear", Shape::linear()},
                                              {"linear-time", Shape::linearTime()},
                                              {"linear-period", Shape::linearPeriod()},
                                              {"exponential", Shape::exponential()},
                                              {"curved-2", Shape::curved()},
                                              {"curved-0.7", Shape::curved(0.7)}};

/// About one a beat, each at any tempo from 90 to 160 BPM.
std::vector<TempoMarker> markers(int count, const Shape& shape) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  std::vector<TempoMarker> result;
  result.reserve(count);
  for (int i = 1; i <= count; ++i) {
    result.push_back({Beats(i + unit(random) / 2), 90 + 70 * unit(random), shape});
  }
  return result;
}

/// Times `query` at random places from 0 to `end`: too many for a branch predictor to learn.
template <typename Query>
void atRandom(State& state, double end, Query query) {
  constexpr std::size_t kKeys = 1 << 16;
  std::mt19937 random(2);
  std::vector<double> keys(kKeys);
  for (double& key : keys) key = std::uniform_real_distribution<double>(0, end)(random);
  for (std::size_t i = 0; state.KeepRunning(); ++i) DoNotOptimize(query(keys[i % kKeys]));
}

void upperBound(State& state) {
  std::vector<double> beats;
  for (const TempoMarker& marker : markers(kLarge, Shape::step()))
    beats.push_back(marker.beat.value);
  atRandom(state, kLarge,
           [&](double key) { return std::upper_bound(beats.begin(), beats.end(), key); });
}

void secondsAt(State& state, const TempoMap& map) {
  atRandom(state, kLarge, [&](double key) { return map.secondsAt(Beats(key)); });
}

void beatAt(State& state, const TempoMap& map) {
  atRandom(state, map.secondsAt(Beats(kLarge)).value,
           [&](double key) { return map.beatAt(SongSeconds(key)); });
}

/// Sixteen queries to a marker, from one end of the map to the other.
void cursor(State& state, const TempoMap& map) {
  TempoMap::Cursor cursor(map);
  const Beats end = map.markers().back().beat;
  for (Beats beat; state.KeepRunning(); beat = beat < end ? beat + Beats(1.0 / 16) : Beats()) {
    DoNotOptimize(cursor.secondsAt(beat));
  }
}

/// Near the start, so that every later marker's second moves.
void edit(State& state, const TempoMap& map) {
  const TempoMarker marker{Beats(10.75), 133, map.markers().front().shape};
  while (state.KeepRunning()) DoNotOptimize(map.add(marker));
}

void load(State& state, const std::vector<TempoMarker>& list) {
  while (state.KeepRunning()) DoNotOptimize(TempoMap(kDefaultBpm, list));
}

/// The allocator recycles a small map's memory from one round to the next, but returns a large
/// map's to the system. Here both sizes pay for new pages, as a daemon's first load does.
void loadOnFreshPages(State& state, const std::vector<TempoMarker>& list) {
  while (state.KeepRunning()) {
    DoNotOptimize(TempoMap(kDefaultBpm, list));
    state.PauseTiming();
    malloc_trim(0);
    state.ResumeTiming();
  }
}

/// One more change on a fader that has been ridden, 200 times a second, for `minutes`.
void ride(State& state, int minutes) {
  constexpr Nanoseconds kInterval = std::chrono::milliseconds(5);
  Transport transport;
  ServerTime now;
  transport.play(now);
  int step = 0;
  const auto change = [&] { transport.setTempo(now += kInterval, 100 + ++step % 40); };
  while (now < ServerTime(std::chrono::minutes(minutes))) change();
  while (state.KeepRunning()) change();
}

Timeline looping(const TempoMap& map) {
  Transport transport(map);
  transport.loop({}, {Beats(64), Beats(128)});
  transport.play({});
  return transport.timeline();
}

void positionAt(State& state, const TempoMap& map) {
  const Timeline timeline = looping(map);
  atRandom(state, 600,
           [&](double key) { return timeline.positionAt(ServerTime(fromSeconds(key))); });
}

void horizon(State& state, const TempoMap& map) {
  const Timeline timeline = looping(map);
  atRandom(state, 600,
           [&](double key) { return fitHorizon(timeline, ServerTime(fromSeconds(key))); });
}

template <typename... Arguments>
void add(const std::string& name, Arguments&&... arguments) {
  benchmark::RegisterBenchmark(name.c_str(), std::forward<Arguments>(arguments)...);
}

void addAll() {
  add("upper_bound", upperBound);
  for (const auto& [name, shape] : kShapes) {
    const TempoMap map(kDefaultBpm, markers(kLarge, shape));
    add("secondsAt/" + name, secondsAt, map);
    add("beatAt/" + name, beatAt, map);
    add("edit/" + name, edit, map);
  }
  for (const int count : {kSmall, kLarge, kFull}) {
    const std::vector<TempoMarker> list = markers(count, Shape::linear());
    add("cursor/" + std::to_string(count), cursor, TempoMap(kDefaultBpm, list));
    add("load/" + std::to_string(count), load, list);
    add("freshLoad/" + std::to_string(count), loadOnFreshPages, list);
  }
  for (const int minutes : {1, 10}) add("ride/" + std::to_string(minutes), ride, minutes);
  const TempoMap map(kDefaultBpm, markers(kLarge, Shape::linear()));
  add("positionAt", positionAt, map);
  add("fitHorizon", horizon, map);
}

class TargetReporter : public benchmark::ConsoleReporter {
 public:
  TargetReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "median") continue;
      ConsoleReporter::ReportRuns({run});
      nanoseconds_[run.run_name.str()] = run.GetAdjustedCPUTime();
    }
  }

  void Finalize() override {
    nanoseconds_["1 ms"] = 1e6;
    std::printf("\n%-44s %8s %8s\n", "Target", "Ratio", "At most");
    for (const auto& [name, shape] : kShapes) {
      compare("secondsAt/" + name, "upper_bound", 2);
      compare("beatAt/" + name, "upper_bound", 2);
      compare("edit/" + name, "1 ms", 1);
    }
    // "No growth" and "about ten times", with a quarter for noise.
    compare("cursor/250000", "cursor/250", 1.25);
    compare("ride/10", "ride/1", 1.25);
    compare("freshLoad/250000", "freshLoad/25000", 12.5);
    compare("load/250000", "load/25000", 12.5);
  }

 private:
  void compare(const std::string& name, const std::string& base, double most) {
    if (!nanoseconds_.contains(name) || !nanoseconds_.contains(base)) return;
    const double ratio = nanoseconds_[name] / nanoseconds_[base];
    std::printf("%-44s %8.2f %8.2f  %s\n", (name + " : " + base).c_str(), ratio, most,
                ratio <= most ? "met" : "MISSED");
  }

  std::map<std::string, double> nanoseconds_;
};

}  // namespace
}  // namespace tactus

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  tactus::addAll();
  tactus::TargetReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
}
