// Stiffness and strokes, edited while a real player runs, and judged from its output.

#include <gmock/gmock.h>

#include "tests/e2e/audio/rig.hpp"
#include "tests/support/glide.hpp"

namespace tactus::test {
namespace {

constexpr int kRate = JackServer::kRate;

/// The seconds from each hit to the next. The first hit may be under way, so it is left out.
std::vector<double> gapsBetweenHits(const Samples& sound) {
  std::vector<double> starts;
  double lastLoud = 0;
  for (std::size_t frame = 0; frame < sound.size(); ++frame) {
    if (std::abs(sound[frame]) < 0.1) continue;
    const double now = static_cast<double>(frame) / kRate;
    if (now - lastLoud > 0.15) starts.push_back(now);
    lastLoud = now;
  }
  std::vector<double> gaps;
  for (std::size_t i = 1; i < starts.size(); ++i) gaps.push_back(starts[i] - starts[i - 1]);
  return gaps;
}

TEST(ShapedPlayer, SwingsAndPlaysAStrokeAsTheyAreEdited) {
  untilUndisturbed([] {
    const Rig rig;
    rig.playHits();
    writeSound(rig.daemon.media() / "sine.wav", {tone(440, 2, kRate)}, kRate);
    const auto player = rig.startPlayer("p");
    for (const char* words : {"deck channel drums 2", "stiffness swing hits 0.625 4",
                              "stiffness transients hits", "clip load sine sine.wav",
                              "stroke mode auto", "stroke loop 6", "stroke add up sine 0 1 1 1"}) {
      rig.daemon.ask(words);
    }
    EXPECT_TRUE(rig.waitForSound("p:outport 0"));
    const int xrunsBefore = rig.jack.xruns();
    const std::vector<Samples> take = rig.record(3, {"p:outport 0", "p:outport 1"});
    if (rig.jack.xruns() != xrunsBefore) return false;

    // Two windows, since the stroke's end may fall in one.
    const double first = cents(glideAt(take[0], 1, 0.5, kRate).hertz, 660);
    const double second = cents(glideAt(take[0], 2, 0.5, kRate).hertz, 660);
    EXPECT_LT(std::min(std::abs(first), std::abs(second)), 5);

    // The stroke is on both outputs, and the deck on the second alone.
    Samples deck(take[1].size());
    std::ranges::transform(take[1], take[0], deck.begin(), std::minus());
    const std::vector<double> gaps = gapsBetweenHits(deck);
    EXPECT_GE(gaps.size(), 3);
    EXPECT_THAT(gaps, testing::Each(testing::AnyOf(testing::DoubleNear(0.625, 0.005),
                                                   testing::DoubleNear(0.375, 0.005))));
    return true;
  });
}

}  // namespace
}  // namespace tactus::test
