#include "tests/bench/stretch/tables.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <numeric>

#include "tests/bench/stretch/engines.hpp"
#include "tests/lib/stretch/lab/measures.hpp"
#include "tests/support/files.hpp"

namespace tactus::stretch::lab {
namespace {

constexpr double kBlockSeconds = static_cast<double>(kBlock) / kRate;
constexpr double kSpeeds[] = {1 / 1.25, 1 / 0.8};

void printHeading(const char* title, const std::vector<std::string>& columns) {
  std::printf("\n%s\n\n|", title);
  for (const std::string& column : columns) std::printf(" %s |", column.c_str());
  std::printf("\n|");
  for (size_t i = 0; i < columns.size(); ++i) std::printf("---|");
  std::printf("\n");
}

double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

std::vector<Clip> costLoops(int rate) {
  return {analysed(stereo(load(test::loopPath("loop_amen_full.flac"), rate))),
          analysed(stereo(load(test::loopPath("loop_garzul.flac"), rate)))};
}

/// Thread seconds for each `group` blocks of `voices` players together. Each is the least of three
/// runs, which leaves out what the machine's other work adds.
std::vector<double> timeBlocks(const Engine& engine, const Clip& clip, const Map& map, int voices,
                               int group) {
  const auto groups = static_cast<size_t>(map.toOutput(clip.seconds()) / kBlockSeconds / group);
  std::vector<double> least(groups, INFINITY);
  float out[2][kBlock];
  for (int run = 0; run < 3; ++run) {
    std::vector<std::unique_ptr<Player>> players(voices);
    for (auto& player : players) player = engine.open(clip, map);
    for (double& seconds : least) {
      const double start = threadSeconds();
      for (int block = 0; block < group; ++block) {
        for (const auto& player : players) player->nextBlock(out[0], out[1]);
      }
      seconds = std::min(seconds, threadSeconds() - start);
    }
  }
  return least;
}

/// Thread time over audio time, in percent.
double meanLoad(const Engine& engine, const std::vector<Clip>& clips, int voices = 1) {
  constexpr int kGroup = 64;  // Reading the clock costs as much as the cheapest blocks do.
  double spent = 0;
  double played = 0;
  for (const Clip& clip : clips) {
    for (const double speed : kSpeeds) {
      const std::vector<double> times = timeBlocks(engine, clip, steady(speed), voices, kGroup);
      spent += std::accumulate(times.begin(), times.end(), 0.0);
      played += static_cast<double>(times.size()) * kGroup * kBlockSeconds;
    }
  }
  return 100 * spent / played;
}

double worstBlock(const Engine& engine, const std::vector<Clip>& clips, int voices = 1) {
  double worst = 0;
  for (const Clip& clip : clips) {
    worst =
        std::max(worst, std::ranges::max(timeBlocks(engine, clip, steady(kSpeeds[0]), voices, 1)));
  }
  return worst;
}

/// The times of a recording's clear attacks.
std::vector<double> clearAttacks(const Clip& clip) {
  constexpr float kClear = 0.2f;
  std::vector<double> seconds;
  for (const Transient& transient : clip.analysis->transients) {
    if (transient.strength > kClear) seconds.push_back(1.0 * transient.frame / clip.rate);
  }
  return seconds;
}

}  // namespace

void printHits() {
  printHeading("Hits: worst onset error in ms, and the drift over the steps",
               {"Engine", "100 BPM", "150 BPM", "Ramp", "Steps", "Drift", "Lost", "Doubled",
                "Pre-echo, dB"});
  const Hits few;
  const Hits many = {.count = 640};
  const Clip shortClip = analysed(stereo(strike(few)));
  const Clip longClip = analysed(stereo(strike(many)));
  for (const Engine& engine : allEngines()) {
    const auto judge = [&](const Clip& clip, const Hits& hits, const Map& map) {
      return judgeHits(clip, engine.render(clip, map), map, timesOf(hits), 0.17);
    };
    const HitReport reports[] = {
        judge(shortClip, few, steady(100.0 / 120)), judge(shortClip, few, steady(150.0 / 120)),
        judge(shortClip, few, ramp(90, 160, 64)), judge(longClip, many, steps(100, 140, 4))};
    std::printf("| %s |", engine.name.c_str());
    HitReport all = {.errorsMs = {}, .preEchoDb = -INFINITY};
    for (const HitReport& report : reports) {
      std::printf(" %.2f |", report.worstErrorMs());
      all.lost += report.lost;
      all.doubled += report.doubled;
      all.preEchoDb = std::max(all.preEchoDb, report.preEchoDb);
    }
    constexpr int kEnds = 16;  // Drift is the mean error of the last hits, less that of the first.
    const std::vector<double>& errors = reports[3].errorsMs;
    const double drift = std::accumulate(errors.end() - kEnds, errors.end(), 0.0) -
                         std::accumulate(errors.begin(), errors.begin() + kEnds, 0.0);
    std::printf(" %.2f | %d | %d | %.0f |\n", std::abs(drift) / kEnds, all.lost, all.doubled,
                all.preEchoDb);
  }
}

void printTones() {
  printHeading("Chords made 1.25 times as long: stray energy in dB",
               {"Engine", "440 Hz", "220 Hz", "110 Hz", "Minor, 82 Hz", "Major 7th, 131 Hz"});
  const std::vector<double> chords[] = {notes(440), notes(220), notes(110), notes(82.41, {0, 3, 7}),
                                        notes(130.81, {0, 4, 7, 11, 12})};
  std::vector<Clip> clips;
  for (const auto& partials : chords) clips.push_back(analysed(stereo(chord(partials, 8))));
  for (const Engine& engine : allEngines()) {
    std::printf("| %s |", engine.name.c_str());
    for (size_t i = 0; i < clips.size(); ++i) {
      std::vector<double> partials = chords[i];
      for (double& hertz : partials) hertz *= engine.name == "repitch" ? kSpeeds[0] : 1;
      const Clip out = engine.render(clips[i], steady(kSpeeds[0]));
      std::printf(" %.0f |", strayDb(out.channels[0], partials));
    }
    std::printf("\n");
  }
}

void printRecordings(const std::filesystem::path& speech) {
  std::vector<std::string> columns = {"Engine", "loop_amen_full", "loop_garzul", "loop_tabla",
                                      "guit_em9"};
  std::vector<Clip> clips;
  for (size_t i = 1; i < columns.size(); ++i) {
    clips.push_back(analysed(stereo(load(test::loopPath(columns[i] + ".flac"), kRate))));
  }
  columns.emplace_back("Speech");
  clips.push_back(analysed(stereo(load(speech, kRate))));
  printHeading(
      "Recordings at 0.8 and 1.25 times the length: spectral error in dB / median onset "
      "error in ms",
      columns);
  for (const Engine& engine : allEngines()) {
    std::printf("| %s |", engine.name.c_str());
    for (const Clip& clip : clips) {
      double spectral = 0;
      double onset = 0;
      for (const double speed : kSpeeds) {
        const Map map = steady(speed);
        const Clip out = engine.render(clip, map);
        spectral += spectralErrorDb(clip, out, map) / 2;
        onset += judgeHits(clip, out, map, clearAttacks(clip), 0.04).medianErrorMs() / 2;
      }
      std::printf(" %.1f / %.2f |", spectral, onset);
    }
    std::printf("\n");
  }
}

void printCost() {
  printHeading(
      "One stereo voice on real loops: percent of a core",
      {"Engine", "CPU", "Over R2's", "Worst block, µs", "44.1 kHz clip", "And up a fifth"});
  const std::vector<Clip> loops = costLoops(kRate);
  const std::vector<Clip> unconverted = costLoops(0);
  const std::vector<Engine> engines = allEngines();
  std::vector<double> loads;
  loads.reserve(engines.size());
  for (const Engine& engine : engines) loads.push_back(meanLoad(engine, loops));
  for (size_t i = 0; i < engines.size(); ++i) {
    std::printf("| %s | %.3f | %.3f | %.0f |", engines[i].name.c_str(), loads[i],
                loads[i] / loads[std::size(kModes)], 1e6 * worstBlock(engines[i], loops));
    if (i < std::size(kModes)) {
      std::printf(" %.3f | %.3f |\n", meanLoad(engines[i], unconverted),
                  meanLoad(ourEngine(kModes[i], 7), unconverted));
    } else {
      std::printf(" | |\n");
    }
  }
}

void printVoices() {
  printHeading("Stereo voices of auto, started together: percent of a core",
               {"Voices", "Loops, mean", "Loops, worst block", "Held chord, worst block"});
  const Engine engine = ourEngine(Mode::kAuto);
  std::vector<Clip> loops = costLoops(0);
  for (Clip& loop : loops) {
    for (Samples& channel : loop.channels) channel.resize(2L * loop.rate);
    loop = analysed(loop);
  }
  const std::vector<Clip> held = {analysed(stereo(chord(notes(110), 2)))};
  for (const int voices : {1, 16, 64, 128}) {
    std::printf("| %d | %.1f | %.1f | %.1f |\n", voices, meanLoad(engine, loops, voices),
                100 * worstBlock(engine, loops, voices) / kBlockSeconds,
                100 * worstBlock(engine, held, voices) / kBlockSeconds);
  }
}

void printAnalysis() {
  printHeading("Analysis of a stereo loop at 44.1 kHz, repeated",
               {"Minutes", "Seconds", "Times real time", "Memory held, over the clip's"});
  const Clip loop = stereo(load(test::loopPath("loop_garzul.flac")));
  for (const int minutes : {3, 30}) {
    Clip clip = {std::vector(2, Samples(60L * minutes * loop.rate)), loop.rate};
    Source looped = loop.source();
    looped.loopEnd = looped.frames;
    const auto frames = static_cast<int>(clip.channels[0].size());
    for (int c = 0; c < 2; ++c) looped.read(c, 0, frames, clip.channels[c].data());
    const double start = threadSeconds();
    const auto analysis = analyse(clip.source());
    const double seconds = threadSeconds() - start;
    std::printf("| %d | %.2f | %.0f | %.2f |\n", minutes, seconds, clip.seconds() / seconds,
                static_cast<double>(analysis->bytes()) / (2.0 * frames * sizeof(float)));
  }
}

}  // namespace tactus::stretch::lab
