#include <random>

#include "tests/server/rig.hpp"

namespace tactus::server {
namespace {

struct Commands : testing::Test {
  FakeScheduler time;
  Rig rig{time};

  /// A sender whose edits may be taken for a drag.
  static Sender oscSender() {
    Sender sender = senderAt(1);
    sender.route = Route{nullptr, sender.endpoint, {}};
    return sender;
  }
};

TEST_F(Commands, AllButTheLinkBridgesHaveAHandler) {
  for (const proto::CommandSpec& spec : proto::commandTable()) {
    const bool handled = rig.handlers.has(static_cast<pb::Command::KindCase>(spec.field->number()));
    EXPECT_EQ(handled, !spec.words().starts_with("link ")) << spec.words();
  }
}

TEST_F(Commands, TheMapAnswersItsQueries) {
  ASSERT_EQ(rig.ask("map clear 60; map add 4 120; map meter 2 3 2"), "");
  EXPECT_EQ(rig.ask("map seconds 8"), "6");
  EXPECT_EQ(rig.ask("map beat -1"), "-1");
  EXPECT_EQ(rig.ask("map tempo 4"), "120");
  EXPECT_EQ(rig.ask("map tempo-at-seconds 3.9"), "60");
  EXPECT_EQ(rig.ask("map bar 11"), "3 1 3 2");
  EXPECT_EQ(rig.ask("map pin 4 2; map seconds 8"), "4");
  EXPECT_EQ(rig.ask("map unpin 4; map unmeter 2; map change 0 0 30; map seconds 4"), "8");
}

TEST_F(Commands, AChangedMarkerKeepsItsShapeAndItsJump) {
  EXPECT_EQ(rig.ask("map add 8 60 curved 3; map jump 8 120; map change 8 16 70; map list"),
            "16 70 curved 3 120");
  EXPECT_EQ(rig.ask("map jump 16 70; map change 16 16 70 linear; map list"), "16 70 linear 0 0");
}

TEST_F(Commands, AWarpPinGivesTheTemposThatMeetThere) {
  ASSERT_EQ(rig.ask("clip add c; warp pin c 8 4; warp end-tempo c 60"), "");
  EXPECT_EQ(rig.ask("warp pin c 4 1"), "240 80");
  EXPECT_EQ(rig.ask("warp seconds c 9"), "5");
  EXPECT_EQ(rig.ask("warp beat c 0.5"), "2");
  EXPECT_EQ(rig.ask("warp remove c 4; warp list c"), "8 4");
}

TEST_F(Commands, EachRefusalNamesItsCauseAndChangesNothing) {
  ASSERT_EQ(rig.ask("map add 8 100; clip add c; warp pin c 4 2; deck add d"), "");
  const std::string before = rig.songBytes();
  const std::pair<std::string, const char*> cases[] = {
      {"map add 8 90", "exists"},
      {"map add 9 1000", "999"},
      {"map add 2e9 100", "range"},
      {"map add 9 100 wobbly", "linear-time"},
      {"map add 9 100 curved 11", "range"},
      {"map change 7 7 100", "not-found"},
      {"map jump 7 100", "not-found"},
      {"map pin 4 -1", "must rise"},
      {"map seconds 1e10", "range"},
      {"map beat 1e300", "range"},
      {"map meter 1 4 5", "range"},
      {"tempo set 0", "range"},
      {"transport loop 8 4", "loop"},
      {"clip add c", "exists"},
      {"clip add " + std::string(129, 'x'), "128"},
      {"clip add a\x07", "control"},
      {"clip load c missing.wav", "not-found"},
      {"clip load c ../samples/../../x.wav", "media folder"},
      {"clip load c loop_amen.flac 0", "range"},
      {"warp pin c 8 1", "conflict"},
      {"warp list nobody", "`clip list`"},
      {"deck play d nobody", "not-found"},
      {"deck gain nobody 1", "not-found"},
      {"deck gain d -1", "range"},
      {"deck pitch d 25", "24"},
      {"deck mode d fast", "wsola"},
      {"deck loop d 1 4 4", "loop"},
      {"subscribe", "over OSC"},
      {"expect 0; map remove 8", "stale"},
      {"map remove 8; tempo set 90; map remove 8", "map remove: "},
  };
  for (const auto& [line, cause] : cases) EXPECT_THAT(rig.ask(line), HasSubstr(cause)) << line;
  EXPECT_EQ(rig.songBytes(), before);
  EXPECT_EQ(rig.ask("status"), "0 0 120 1");
}

TEST_F(Commands, ThereIsALimitToClipsAndDecks) {
  for (const auto& [kind, limit] : {std::pair("clip", kMaxClips), std::pair("deck", kMaxDecks)}) {
    pb::Request request;
    pb::Song& song = *request.add_commands()->mutable_song_set();
    for (std::size_t index = 0; index < limit; ++index) {
      if (limit == kMaxClips) song.add_clips()->set_name(std::to_string(index));
      if (limit == kMaxDecks) *song.add_decks() = proto::encode(std::to_string(index), Deck());
    }
    ASSERT_EQ(rig.submit(request), "");
    EXPECT_THAT(rig.ask(std::string(kind) + " add x"), HasSubstr(std::to_string(limit)));
  }
}

TEST_F(Commands, AFloat32FindsTheMarkerThatItRoundsFrom) {
  ASSERT_EQ(rig.ask("map add 0.3333333333333333 100"), "");
  pb::Request request;
  *request.add_commands() =
      proto::makeCommand(proto::specAt("/tactus/map/change"), {1.0F / 3, 1.0F / 3, 90.0F});
  ASSERT_EQ(rig.submit(request), "");
  EXPECT_EQ(rig.ask("map list"), "0.3333333333333333 90 step 0 0");
}

TEST_F(Commands, ADeckStartsOnItsQuantumAndTheOneBeforeMakesWay) {
  ASSERT_EQ(rig.ask("clip add x; clip add y; deck play a x; transport play"), "");
  time.advance(1100ms);
  rig.ask("deck play a y 8");
  rig.ask("deck play a y 4");
  const std::vector<Launch> launches{{"x", Beats(0), Beats(0), Beats(4)},
                                     {"y", Beats(4), Beats(4), {}}};
  EXPECT_EQ(rig.song().deck("a").launches, launches);

  rig.ask("deck stop a 16");
  EXPECT_EQ(rig.song().deck("a").launches,
            (std::vector<Launch>{{"x", Beats(0), Beats(0), Beats(16)}}));
}

TEST_F(Commands, TheLeadingDeckPlaysUnstretchedForAsLongAsItLoops) {
  // Two beats in 1 s and two in 2 s, for far more passes than are planned at once.
  rig.ask("clip add c; warp pin c 2 1; warp pin c 4 3; deck play a c; deck loop a 1 0 4");
  ASSERT_EQ(rig.ask("deck lead a; transport play"), "");
  time.advance(100ms + 3s * 2000 + 2s);
  EXPECT_NEAR(rig.position().beat.value, 4 * 2000 + 3, 1e-5);
  EXPECT_NEAR(rig.position().bpm, 60, 1e-9);
}

TEST_F(Commands, HandingTheLeadOverKeepsTheBeatWhole) {
  rig.ask("clip add x; warp end-tempo x 100; clip add y; warp end-tempo y 150");
  rig.ask("deck play a x; deck play b y; deck lead a; transport play");
  time.advance(6s);
  rig.ask("deck lead b");
  time.advance(100ms + 2s);
  EXPECT_NEAR(rig.position().beat.value, 10 + 5, 1e-6);

  rig.ask("deck lead b off");
  time.advance(1s);
  EXPECT_EQ(rig.position().bpm, 150);
}

TEST_F(Commands, AHandSetTempoStaysWhenTheLeadingDecksMarkerMoves) {
  rig.ask("clip add c; warp pin c 64 30; deck play a c; deck lead a; transport play");
  rig.ask("tempo set 97");
  rig.ask("warp pin c 64 20");
  time.advance(1s);
  EXPECT_EQ(rig.position().bpm, 97);
}

TEST_F(Commands, UndoAndRedoWalkEveryEdit) {
  std::vector<std::string> songs{rig.songBytes()};
  for (const char* edit :
       {"map add 4 90 linear", "map pin 8 5", "map meter 2 7 8", "clip load c loop_amen.flac 4",
        "stiffness swing c", "warp pin c 2 0.9", "stroke add s c 0 0.5 1 0.5", "deck add a",
        "deck pitch a 3", "clip remove c", "map clear"}) {
    ASSERT_THAT(rig.ask(edit), testing::Not(HasSubstr(":"))) << edit;
    songs.push_back(rig.songBytes());
  }
  for (auto song = songs.rbegin() + 1; song != songs.rend(); ++song) {
    ASSERT_EQ(rig.ask("undo"), "");
    ASSERT_EQ(rig.songBytes(), *song);
  }
  EXPECT_THAT(rig.ask("undo"), HasSubstr("nothing to undo"));
  for (auto song = songs.begin() + 1; song != songs.end(); ++song) {
    ASSERT_EQ(rig.ask("redo"), "");
    ASSERT_EQ(rig.songBytes(), *song);
  }
}

TEST_F(Commands, UndoLeavesAloneWhatADeckHasLaunchedSince) {
  rig.ask("clip add c; deck add a");
  rig.ask("deck gain a 0.5");
  rig.ask("deck play a c");
  rig.ask("undo");
  EXPECT_EQ(rig.song().deck("a").gain, 1);
  EXPECT_TRUE(rig.song().deck("a").playing());
}

TEST_F(Commands, OneDragIsOneStep) {
  rig.ask("map add 4 100; map add 8 100");
  for (int bpm = 101; bpm < 120; ++bpm) {
    rig.ask("gesture g; map change 4 4 " + std::to_string(bpm));
    time.advance(2s);
  }
  for (int bpm = 101; bpm < 120; ++bpm)
    rig.ask("map change 8 8 " + std::to_string(bpm), oscSender());
  rig.ask("map change 4 4 50", oscSender());

  EXPECT_EQ(rig.ask("undo; map list"), "4 119 step 0 0 8 119 step 0 0");
  EXPECT_EQ(rig.ask("undo; map list"), "4 119 step 0 0 8 100 step 0 0");
  EXPECT_EQ(rig.ask("undo; map list"), "4 100 step 0 0 8 100 step 0 0");
}

TEST_F(Commands, TheHistoryIsBounded) {
  for (int beat = 1; beat <= 300; ++beat) rig.ask("map add " + std::to_string(beat) + " 100");
  while (rig.ask("undo").empty()) continue;
  EXPECT_EQ(rig.song().tempo.markers().size(), 300 - History::kMaxSteps);
}

TEST_F(Commands, AReplicaAgreesThroughAnyCommandsWhenEverItJoined) {
  const std::vector<std::string> lines{"transport play",
                                       "transport play",
                                       "transport stop 4",
                                       "transport locate #",
                                       "undo",
                                       "redo",
                                       "transport loop 0 #",
                                       "transport unloop",
                                       "tempo set 1#0 2",
                                       "tempo ramp 1#0 #",
                                       "tempo tap",
                                       "tempo nudge 0.#",
                                       "tempo follow",
                                       "map add # 1#0 linear",
                                       "map remove #",
                                       "map pin # #",
                                       "warp pin c # #",
                                       "deck play a c #",
                                       "deck lead a",
                                       "deck stop a #"};
  rig.ask("clip add c");
  std::mt19937 random(3);
  for (int step = 0; step < 1000; ++step) {
    std::string line = lines[random() % lines.size()];
    for (char& letter : line)
      letter = letter == '#' ? static_cast<char>('1' + random() % 9) : letter;
    ASSERT_THAT(rig.ask(line), testing::Not(HasSubstr("internal fault"))) << line;
    if (step % 37 == 0)
      rig.replica = proto::Replica::from(rig.conductor.published()->replica.snapshot());

    ASSERT_EQ(proto::encode(rig.replica.song).SerializeAsString(), rig.songBytes()) << line;
    for (const Nanoseconds ahead : {-50ms, 0ms, 99ms, 101ms, 3000ms}) {
      const ServerTime at = time.now() + ahead;
      ASSERT_NEAR(rig.replica.timeline.beatAt(at).value,
                  rig.conductor.state().transport.timeline().beatAt(at).value, 1e-9)
          << step << line;
    }
    time.advance(1ms * (random() % 200));
  }
}

}  // namespace
}  // namespace tactus::server
