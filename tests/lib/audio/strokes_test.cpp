#include <algorithm>
#include <cmath>

#include <gmock/gmock.h>
#include <tactus/error.hpp>

#include "lib/song/stroke_edits.hpp"
#include "tests/lib/audio/stage.hpp"
#include "tests/support/glide.hpp"

namespace tactus::test {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// The canvas takes two seconds to cross. "level" is a constant, so it shows the envelope.
class Canvassed : public Stage {
 public:
  static constexpr float kLevel = 0.25F;

  explicit Canvassed(int blockFrames = 128) : Stage(2, blockFrames) {
    song.canvas.loop = Beats(4);
    addClip("level", {Samples(kRate, kLevel)});
  }

  void draw(const std::string& id, const std::string& clip, std::vector<StrokePoint> points) {
    song.strokes.set(id, drawStroke(id, clip, std::move(points)));
  }
  void drawFlat(const std::string& id, const std::string& clip, double from, double to) {
    draw(id, clip, {{from, 0.5}, {to, 0.5}});
  }
  void playUntil(double seconds) {
    transport.play(at(0));
    publish(0);
    recordUntil(seconds);
  }
  double voicesAt(double seconds) const { return sound[0][std::lround(seconds * kRate)] / kLevel; }
  double centsOff(double seconds, double hertz) const {
    return cents(glideAt(sound[0], seconds, 0.1, kRate).hertz, hertz);
  }
  float sharpest() const { return sharpestCorner(sound[0]); }
};

TEST(Strokes, StartAndEndOnTheExactSampleInEveryPassAndBlockSize) {
  for (const int blockFrames : {16, 128, 1000}) {
    Canvassed stage(blockFrames);
    stage.drawFlat("a", "level", 0.25 + 0.5 / (2 * kRate), 0.75);
    stage.playUntil(4);
    for (const int pass : {0, 2 * kRate}) {
      const auto sounds = [](float sample) { return sample != 0; };
      const auto begin = stage.sound[0].begin() + pass;
      const auto first = std::find_if(begin, begin + 2 * kRate, sounds);
      EXPECT_EQ(first - begin, kRate / 2 + 1);
      EXPECT_EQ(std::find_if_not(first, begin + 2 * kRate, sounds) - begin, 3 * kRate / 2);
    }
    EXPECT_LT(stage.sharpest(), kNoClick);
    EXPECT_EQ(stage.sound[0], stage.sound[1]);
  }
}

TEST(Strokes, DoNotClickOnAClipThatIsCutHardInAnyMode) {
  for (const stretch::Mode mode : stretch::kModes) {
    for (const double height : {0.1, 0.5, 0.9}) {
      Canvassed stage;
      stage.song.canvas.mode = nameOf(mode);
      stage.song.canvas.voices = 1;
      stage.addClip("cosine", {tone(100, 0.4, kRate)});
      stage.draw("a", "cosine", {{0.05, height}, {0.3, height}});
      stage.playUntil(0.7);
      EXPECT_GT(rms(stage.sound[0]), 0.1) << nameOf(mode) << " " << height;
      EXPECT_LT(stage.sharpest(), kNoClick) << nameOf(mode) << " " << height;
    }
  }
}

TEST(Strokes, FitTheWholeClipToTheirWidthThroughATempoRamp) {
  Canvassed stage;
  stage.song.canvas.mode = "auto";
  stage.addClip("hits", {hits(4, 0.25, 44100)}, 44100);
  stage.drawFlat("a", "hits", 0.2, 1);
  stage.song.tempo = TempoMap(120, {{Beats(4), 70, Shape::linear()}});
  stage.transport = Transport(stage.song.tempo, Nanoseconds(0));
  stage.playUntil(3);
  const double duration = stage.song.clip("hits").file->duration.value;
  for (int hit = 0; hit < 4; ++hit) {
    const Beats beat(4 * (0.2 + 0.8 * 0.25 * hit / duration));
    const double tolerance = hit == 0 ? 0.002 : 0.0005;  // The first is under the fade-in.
    EXPECT_NEAR(stage.lateness(stage.song.tempo.secondsAt(beat).value), 0, tolerance) << hit;
  }
}

TEST(Strokes, FollowThePitchFormulaWithinFiveCentsInAutoMode) {
  for (const double q : {0.25, 0.5, 1.0}) {
    Canvassed stage;
    stage.song.canvas.mode = "auto";
    stage.song.canvas.q = q;
    stage.addClip("sine", {tone(440, 1.5, kRate)});
    stage.draw("a", "sine", {{0, 0}, {0.2, 0}, {0.8, 1}, {1, 1}});
    stage.playUntil(2);
    for (const double x : {0.1, 0.3, 0.5, 0.7, 0.9}) {
      const Glide glide = glideAt(stage.sound[0], 2 * x, 0.1, kRate);
      const double y = std::clamp((glide.seconds / 2 - 0.2) / 0.6, 0.0, 1.0);
      EXPECT_NEAR(cents(glide.hertz, 440 * (q + (1 - q) * y / 0.5)), 0, 5) << q << " " << x;
    }
  }
}

TEST(Strokes, OfferASemitoneScale) {
  Canvassed stage;
  stage.song.canvas.scale = PitchScale::kSemitones;
  stage.song.canvas.semitones = 14;
  stage.addClip("sine", {tone(500, 2, kRate)});
  stage.draw("a", "sine", {{0, 0.75}, {0.5, 0.75}, {0.5, 0}, {1, 0}});
  stage.playUntil(2);
  EXPECT_NEAR(stage.centsOff(0.5, 500), 700, 5);
  EXPECT_NEAR(stage.centsOff(1.5, 500), -1400, 5);
}

TEST(Strokes, FadeTheOldestWhenThePoolIsFull) {
  Canvassed stage;
  stage.song.canvas.voices = 2;
  stage.drawFlat("oldest", "level", 0, 1);
  stage.drawFlat("b", "level", 0.1, 0.6);
  stage.drawFlat("c", "level", 0.2, 0.4);
  stage.playUntil(2.2);
  EXPECT_LE(peak(stage.sound[0]), 2.001 * Canvassed::kLevel);
  EXPECT_NEAR(stage.voicesAt(0.3), 2, 1e-3);
  EXPECT_NEAR(stage.voicesAt(0.6), 2, 1e-3);
  EXPECT_NEAR(stage.voicesAt(1), 1, 1e-3);
  EXPECT_EQ(stage.voicesAt(1.5), 0);
  EXPECT_NEAR(stage.voicesAt(2.1), 1, 1e-3);
  EXPECT_LT(stage.sharpest(), kNoClick);
}

TEST(Strokes, PassAVoiceStraightOnToTheNext) {
  Canvassed stage;
  stage.song.canvas.voices = 1;
  for (int i = 0; i < 7; ++i) stage.drawFlat(std::to_string(i), "level", i / 7.0, (i + 1) / 7.0);
  stage.playUntil(4);
  for (int i = 0; i < 14; ++i) EXPECT_NEAR(stage.voicesAt((i + 0.5) * 2 / 7), 1, 1e-3) << i;
}

TEST(Strokes, ComeInAtTheRightPlaceOnAPlayerThatJoinsLate) {
  Canvassed stage;
  stage.addClip("hits", {hits(4, 0.25, kRate)});
  const double duration = stage.song.clip("hits").file->duration.value;
  stage.drawFlat("a", "hits", 0.25, 0.25 + duration / 2);
  stage.skipTo(4.9);
  stage.playUntil(5.5);
  EXPECT_NEAR(stage.lateness(5), 0, 1e-4);
  EXPECT_NEAR(stage.lateness(5.25), 0, 1e-4);
}

TEST(Strokes, PlayOnUntouchedWhileOthersAreDrawn) {
  Canvassed edited;
  Canvassed untouched;
  for (Canvassed* stage : {&edited, &untouched}) {
    stage->addClip("sine", {tone(330, 1, kRate)});
    stage->draw("a", "sine", {{0, 0.7}, {0.6, 0.7}});
    stage->playUntil(0.512);
  }
  edited.drawFlat("0", "level", 0.9, 1);
  edited.publish(0.5);
  for (Canvassed* stage : {&edited, &untouched}) stage->recordUntil(1.5);
  EXPECT_EQ(edited.sound, untouched.sound);
}

TEST(Strokes, DoNotClickOnAnyEditOrMoveOfTheTransport) {
  Canvassed stage;
  stage.drawFlat("a", "level", 0, 0.9);
  stage.playUntil(0.1);
  double now = 0.1;
  const auto then = [&](double voices) {
    stage.publish(now + 0.02);
    stage.recordUntil(now += 0.1);
    stage.engine.collect();
    EXPECT_NEAR(stage.voicesAt(now - 0.01), voices, 0.01) << now;
  };
  stage.drawFlat("b", "level", 0.01, 0.8);
  then(2);
  stage.song.strokes.set("b", moveStroke(*stage.song.strokes.find("b"), 0.05, 0.1));
  then(2);
  stage.song.canvas.voices = 1;
  then(1);
  stage.song.canvas.voices = 64;
  stage.song.canvas.loop = Beats(3);
  then(2);
  stage.song.strokes.erase("a");
  then(1);
  stage.transport.locate(at(now + 0.02), Beats(3));
  then(0);
  stage.transport.locate(at(now + 0.02), Beats(-2));
  then(1);
  stage.transport.stop(at(now + 0.02));
  then(0);
  stage.transport.play(at(now + 0.02));
  then(1);
  stage.song.strokes = {};
  stage.clips.clear();
  then(0);
  EXPECT_LT(stage.sharpest(), kNoClick);
}

TEST(Strokes, StayQuietAndFiniteAtAnyWidthInEveryMode) {
  for (const stretch::Mode mode : stretch::kModes) {
    Canvassed stage;
    stage.song.canvas = {.loop = Beats(1), .q = 0, .mode = nameOf(mode), .voices = 2};
    stage.addClip("sine", {tone(330, 5, kRate), tone(220, 5, kRate)});
    stage.addClip("speck", {Samples{0.5F}});
    stage.draw("a", "sine", {{0, 0}, {2e-6, 1}});
    stage.draw("b", "sine", {{0.1, 0}, {0.12, 1}});
    stage.draw("c", "speck", {{0.2, 0}, {0.6, 1}});
    stage.draw("d", "sine", {{0.6, 0}, {1, 1}});
    stage.playUntil(0.6);
    EXPECT_GT(rms(stage.sound[0]), 0.001) << nameOf(mode);
    EXPECT_LT(peak(stage.sound[0]), 1.5) << nameOf(mode);
  }
}

TEST(StrokeEdits, AStrokeDrawnRightToLeftIsTheSameStroke) {
  EXPECT_EQ(drawStroke("a", "c", {{0.9, 1}, {0.5, 0}, {0.1, 0.2}}),
            drawStroke("a", "c", {{0.1, 0.2}, {0.5, 0}, {0.9, 1}}));
}

TEST(StrokeEdits, RefuseWhatCannotBePlayed) {
  const auto expectRefusal = [](const std::vector<StrokePoint>& points, const char* words) {
    EXPECT_THAT([&] { drawStroke("a", "c", points); }, ThrowsMessage<Error>(HasSubstr(words)));
  };
  expectRefusal({{0.5, 0}, {0.5, 1}}, "no width");
  expectRefusal({{0.5, 0}, {1.1, 1}}, "(1.1, 1) is off the canvas");
  expectRefusal({{0.5, NAN}, {1, 1}}, "off the canvas");
  expectRefusal({{0, 0}, {0.8, 1}, {0.4, 1}}, "turns back at (0.8, 1)");
  expectRefusal({{0, 0}}, "number of points");
}

TEST(StrokeEdits, MoveUpToTheEdgeButNotPastIt) {
  const Stroke stroke = drawStroke("a", "c", {{0.3, 0.5}, {0.7, 0.5}});
  EXPECT_EQ(moveStroke(stroke, -(0.1 + 0.2), 0).points.front().x, 0);
  EXPECT_THROW(moveStroke(stroke, 0.31, 0), Error);
}

}  // namespace
}  // namespace tactus::test
