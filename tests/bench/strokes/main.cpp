#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>

#include "lib/audio/stroke_player.hpp"
#include "tests/support/files.hpp"
#include "tests/support/glide.hpp"

namespace tactus::bench {
namespace {

constexpr int kRate = 48'000;
constexpr int kBlock = 128;
constexpr double kLoopSeconds = 10;

/// One clip on a canvas, played through the stroke engine at 120 BPM.
class Rig {
 public:
  Rig(audio::DecodedAudio decoded, const char* mode) {
    audio::ClipAudio& clip = clips_["hash"];
    clip.decoded = std::make_shared<const audio::DecodedAudio>(std::move(decoded));
    clip.analysis = stretch::analyse(clip.source());
    Clip entry;
    entry.file = ClipFile{"", "hash", 0, clip.decoded->info.length()};
    song_.clips.set("clip", entry);
    song_.canvas.mode = mode;
  }

  void draw(std::vector<StrokePoint> points) {
    const std::string id = std::to_string(strokes_.size());
    strokes_[id] = {id, "clip", std::move(points)};
  }

  /// Plays from beat 0 into `sound`, and returns the share of a core that it took.
  double play(double seconds, test::Samples& sound) {
    song_.strokes = SharedMap(strokes_);
    const auto plan = audio::StrokePlanner({kRate, 2}).plan(song_, clips_);
    strokes::Engine engine(kRate);
    engine.play(plan->score, *plan->pool);
    const int blocks = static_cast<int>(seconds * kRate / kBlock);
    sound.assign(blocks * kBlock, 0);
    test::Samples right = sound;
    const Beats perBlock = song_.canvas.loop * kBlock / (kLoopSeconds * kRate);
    const std::clock_t start = std::clock();
    for (int i = 0; i < blocks; ++i) {
      engine.render(perBlock * i, perBlock * (i + 1), &sound[i * kBlock], &right[i * kBlock],
                    kBlock);
    }
    return 1.0 * (std::clock() - start) / CLOCKS_PER_SEC / seconds;
  }

 private:
  Song song_;
  audio::LoadedClips clips_;
  std::map<std::string, Stroke> strokes_;
};

/// Percent of a core for `voices` sloping strokes, with `silent` more that the playhead never
/// meets.
double cost(const audio::DecodedAudio& loop, const char* mode, int voices, int silent,
            double seconds) {
  Rig rig(loop, mode);
  for (int i = 0; i < voices; ++i) rig.draw({{1e-4 * i, 0.1 + 0.8 * i / voices}, {0.9, 0.7}});
  for (int i = 0; i < silent; ++i) rig.draw({{0.9 + 2e-5 * i, 0.5}, {0.9001 + 2e-5 * i, 0.5}});
  test::Samples sound;
  return 100 *
         std::min({rig.play(seconds, sound), rig.play(seconds, sound), rig.play(seconds, sound)});
}

void printCosts() {
  const audio::DecodedAudio loop =
      audio::decodeAudio(audio::InputFile(test::loopPath("loop_amen_full.flac")));
  std::puts(
      "Strokes of loop_amen_full, stereo, 128-frame blocks: percent of a core, best of three.");
  std::puts("Target: ten ring voices under 1%.");
  std::printf("%6s %8s %10s %22s %8s\n", "voices", "ring", "a voice", "with 4,000 silent too",
              "auto");
  for (const int voices : {1, 2, 4, 8, 10, 16, 32, 64}) {
    const double ring = cost(loop, "ring", voices, 0, 8);
    std::printf("%6d %8.3f %10.4f %22.3f %8.2f\n", voices, ring, ring / voices,
                cost(loop, "ring", voices, 4000, 8), cost(loop, "auto", voices, 0, 1));
  }
}

/// Adds the error in cents of each 0.2 s of a sine of `hertz` under a stroke from one height to
/// another.
void measurePitch(const char* mode, double hertz, double from, double to,
                  std::vector<double>& errors) {
  constexpr double kWidth = 0.2;
  constexpr double kSeconds = kWidth * kLoopSeconds;
  constexpr double kWindow = 0.2;
  audio::DecodedAudio sine;
  sine.samples = {test::tone(hertz, 1.5, kRate)};
  sine.info.rate = kRate;
  sine.info.channels = 1;
  sine.info.frames = std::ssize(sine.samples[0]);
  Rig rig(std::move(sine), mode);
  rig.draw({{0, from}, {kWidth, to}});
  test::Samples sound;
  rig.play(kSeconds, sound);
  for (int window = 1; (window + 2) * kWindow <= kSeconds; ++window) {
    const auto [seconds, heard] = test::glideAt(sound, (window + 0.5) * kWindow, kWindow, kRate);
    const double y = std::lerp(from, to, seconds / kSeconds);
    const double q = Canvas().q;
    errors.push_back(std::abs(test::cents(heard, hertz * (q + (1 - q) * y / 0.5))));
  }
}

void printPitchErrors() {
  std::puts(
      "\nA 1.5 s sine under level and sloping strokes 2 s wide: median / worst error in cents.");
  std::puts("Target: within 5 cents in auto mode.");
  const std::vector<double> pitches{110, 261.63, 440, 1046.5, 3520};
  std::printf("%-8s", "mode");
  for (const double hertz : pitches) std::printf(" %12.0f Hz", hertz);
  for (const char* mode : {"auto", "vocoder", "wsola", "ring"}) {
    std::printf("\n%-8s", mode);
    for (const double hertz : pitches) {
      std::vector<double> errors;
      for (const double y : {0.0, 0.25, 0.5, 0.75, 1.0}) measurePitch(mode, hertz, y, y, errors);
      measurePitch(mode, hertz, 0, 1, errors);
      measurePitch(mode, hertz, 1, 0, errors);
      std::ranges::sort(errors);
      std::printf(" %7.2f /%6.2f", errors[errors.size() / 2], errors.back());
    }
  }
  std::puts("");
}

}  // namespace
}  // namespace tactus::bench

int main() {
  tactus::bench::printCosts();
  tactus::bench::printPitchErrors();
}
