#include "proto/changes.hpp"

#include <random>

#include <gtest/gtest.h>
#include <tactus/error.hpp>

#include "proto/rows.hpp"
#include "proto/song_codec.hpp"

namespace tactus::proto {
namespace {

std::string bytesOf(const Song& song) { return encode(song).SerializeAsString(); }

/// One edit of any part. It may be refused.
void editAtRandom(Song& song, std::mt19937& random) {
  const auto pick = [&](int count) { return static_cast<int>(random() % count); };
  const Beats beat(1 + pick(12));
  const double bpm = 60 + pick(120);
  const std::string name(1, static_cast<char>('a' + pick(3)));
  Clip clip = song.clips.find(name) != nullptr ? song.clip(name) : Clip();
  const std::function<void()> edits[] = {
      [&] {
        song.tempo = song.tempo.add({beat, bpm, Shape::curved(1 + pick(3))});
      },
      [&] {
        song.tempo = song.tempo.change(Beats(pick(12)), {Beats(pick(12)), bpm});
      },
      [&] { song.tempo = song.tempo.jump(beat, bpm); },
      [&] { song.tempo = song.tempo.remove(beat); },
      [&] { song.tempo = song.tempo.pin(beat, SongSeconds(beat.value * 60 / bpm)); },
      [&] { song.tempo = song.tempo.unpin(beat); },
      [&] {
        song.meters = song.meters.set({1 + pick(4), 2 + pick(5), 4});
      },
      [&] { song.meters = song.meters.remove(1 + pick(4)); },
      [&] { clip.warp = clip.warp.pin(beat, ClipSeconds(beat.value * 60 / bpm)); },
      [&] { clip.warp = clip.warp.remove(beat); },
      [&] { clip.warp = clip.warp.withEndTempo(bpm); },
      [&] {
        clip.file = ClipFile{name + ".wav", "hash", 9, ClipSeconds(bpm)};
      },
      [&] { clip.stiffness = Stiffness{.anchors = {ClipSeconds(1)}, .mu = bpm}; },
      [&] {
        clip.solved = WarpMap({{beat, ClipSeconds(1)}});
      },
      [&] { song.clips.erase("c"); },
      [&] {
        song.decks.set(name, {.launches = {{name, beat, beat, {}}}, .gain = bpm / 100});
      },
      [&] { song.decks.erase(name); },
      [&] {
        song.strokes.set(name, {name, "a", {{0, 0.5}, {1, bpm / 200}}});
      },
      [&] { song.strokes.erase(name); },
      [&] { song.canvas.q = bpm / 200, song.click.gain = bpm / 200, song.lead = name; },
  };
  edits[pick(std::size(edits))]();
  if (pick(2) == 0) song.clips.set(name, clip);
}

TEST(Changes, TurnOneSongIntoAnotherAndBackAfterAnyEdits) {
  std::mt19937 random(7);
  Song song;
  for (int round = 0; round < 1500; ++round) {
    const Song before = song;
    for (unsigned edit = 0, count = 1 + random() % 3; edit < count; ++edit) {
      try {
        editAtRandom(song, random);
      } catch (const Error&) {
        continue;
      }
    }
    ASSERT_EQ(bytesOf(patch(before, diff(before, song))), bytesOf(song)) << round;
    ASSERT_EQ(bytesOf(patch(song, diff(song, before))), bytesOf(before)) << round;
    ASSERT_EQ(bytesOf(decode(encode(song))), bytesOf(song)) << round;
    ASSERT_EQ(diff(before, song).empty(), bytesOf(before) == bytesOf(song)) << round;
  }
}

TEST(Changes, AMarkerDraggedPastOthersIsOneChangeWithBothSides) {
  Song before;
  before.tempo = TempoMap(120, {{Beats(4), 60}, {Beats(8), 90}, {Beats(12), 120}});
  Song after = before;
  after.tempo = before.tempo.change(Beats(4), {Beats(16), 240});

  const Changes changes = diff(before, after);

  ASSERT_EQ(changes.size(), 1);
  const auto& marker = changes[0].marker();
  EXPECT_EQ(marker.before().marker().beat(), 4);
  EXPECT_EQ(marker.before().end_seconds(), 2);
  EXPECT_EQ(marker.after().marker().beat(), 16);
  EXPECT_EQ(marker.after().start_beat(), 12);
  EXPECT_EQ(marker.after().start_bpm(), 120);
  EXPECT_EQ(flattenChange(changes[0]).action, "change");
}

}  // namespace
}  // namespace tactus::proto
