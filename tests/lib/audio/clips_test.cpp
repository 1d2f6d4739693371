#include <atomic>
#include <mutex>

#include <gmock/gmock.h>
#include <tactus/error.hpp>

#include "lib/audio/clip_cache.hpp"
#include "lib/audio/clip_library.hpp"
#include "lib/audio/file/content_hash.hpp"
#include "lib/audio/render.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sound.hpp"

namespace tactus::audio {
namespace {

using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;
using testing::UnorderedElementsAre;
namespace fs = std::filesystem;

/// Stands where a daemon's media folder would.
class Media : public testing::Test {
 protected:
  ClipFile add(const std::string& name, const Samples& sound) {
    writeSound(media / name, {sound}, 48000);
    const InputFile input(media / name);
    Clip clip;
    clip.file = {name, contentHash(input), input.size(), inspectAudio(input).length()};
    song.clips.set(name, clip);
    served[clip.file->hash] = readFile(media / name);
    return *clip.file;
  }

  void launch(const std::string& clip) {
    song.decks.set("deck", {.clip = clip, .launches = {{clip, Beats(0), Beats(0), {}}}});
  }

  TempDir media;
  Song song;
  std::map<std::string, std::string> served;
  OpenClip open = [this](const ClipFile& file, const std::stop_token&) {
    return InputFile(media / file.path);
  };
};

class Cache : public Media {
 protected:
  ClipCache cacheIn(const fs::path& place, std::uint64_t capacity = ClipCache::kDefaultCapacity) {
    const auto fetch = [this](const std::string& hash, std::uint64_t offset, const auto&) {
      ++fetches;
      return served[hash].substr(offset, 1000);
    };
    return {place, fetch, capacity};
  }

  std::vector<std::string> filesKept() const {
    std::vector<std::string> names;
    for (const auto& entry : fs::recursive_directory_iterator(root.path())) {
      if (!entry.is_directory()) names.push_back(entry.path().filename());
    }
    return names;
  }

  TempDir root;
  fs::path folder = root / "cache/clips";
  ClipCache cache = cacheIn(folder);
  ClipFile file = add("a.wav", tone(100, 0.02, 48000));
  int fetches = 0;
};

TEST_F(Cache, AClipIsFetchedOnceAndKeptUnderItsHashAlone) {
  file.path = "../../escape.wav";
  EXPECT_EQ(contentHash(cache(file, {})), file.hash);
  fetches = 0;
  EXPECT_EQ(contentHash(cache(file, {})), file.hash);
  EXPECT_EQ(fetches, 0);
  EXPECT_THAT(filesKept(), ElementsAre(file.hash));
}

TEST_F(Cache, ADamagedCopyIsFetchedAgain) {
  cache(file, {});
  writeFile(folder / file.hash, std::string(file.bytes, 'x'));
  EXPECT_EQ(contentHash(cache(file, {})), file.hash);
  EXPECT_EQ(readFile(folder / file.hash), served[file.hash]);
}

TEST_F(Cache, ANameThatIsNoHashOrASizePastTheCacheIsRefusedUnfetched) {
  ClipFile escaping = file;
  escaping.hash = "../escape";
  EXPECT_THAT([&] { cache(escaping, {}); }, ThrowsMessage<Error>(HasSubstr("no SHA-256")));
  file.bytes = UINT64_MAX;
  EXPECT_THAT([&] { cache(file, {}); }, ThrowsMessage<Error>(HasSubstr("larger than")));
  EXPECT_EQ(fetches, 0);
  EXPECT_THAT(filesKept(), IsEmpty());
}

TEST_F(Cache, BytesThatAreTooFewTooManyOrWrongLeaveNothingBehind) {
  const std::string right = served[file.hash];
  for (const std::string& wrong :
       {right.substr(1), right + std::string(100'000, 'x'), std::string(right.size(), 'x')}) {
    served[file.hash] = wrong;
    fetches = 0;
    EXPECT_THAT([&] { cache(file, {}); }, ThrowsMessage<Error>(HasSubstr("something other")));
    EXPECT_LE(fetches, 5);
    EXPECT_THAT(filesKept(), IsEmpty());
  }
}

TEST_F(Cache, TheLeastRecentlyUsedMakesWayAndOtherFilesStay) {
  const ClipCache small = cacheIn(folder, 2 * file.bytes);
  const ClipFile second = add("b.wav", tone(200, 0.02, 48000));
  const ClipFile third = add("c.wav", tone(300, 0.02, 48000));
  small(file, {});
  writeFile(folder / "notes.txt", "mine");
  small(second, {});
  for (const auto& entry : fs::directory_iterator(folder)) {
    fs::last_write_time(entry, entry.last_write_time() - std::chrono::hours(2));
  }
  small(file, {});
  small(third, {});
  EXPECT_THAT(filesKept(), UnorderedElementsAre(file.hash, third.hash, "notes.txt"));
}

TEST_F(Cache, AFolderThatCannotBeMadeStillLetsClipsPlay) {
  writeFile(root / "file", "");
  EXPECT_EQ(contentHash(cacheIn(root / "file/clips")(file, {})), file.hash);
  EXPECT_EQ(contentHash(cacheIn({})(file, {})), file.hash);
}

class Library : public Media {
 protected:
  ClipLibrary::Options options() {
    const auto note = [this](const std::string& text) {
      const std::scoped_lock lock(mutex);
      warnings.push_back(text);
    };
    return {
        .open = open, .changed = [] {}, .warn = note, .firstRetry = std::chrono::milliseconds(1)};
  }

  static bool analysed(const ClipLibrary& library, const ClipFile& file) {
    const LoadedClips clips = library.loaded();
    return clips.contains(file.hash) && clips.at(file.hash).analysis;
  }

  std::mutex mutex;
  std::vector<std::string> warnings;
};

TEST_F(Library, EveryClipIsMadeReadyAndOneThatIsRemovedIsLetGo) {
  const ClipFile first = add("a", tone(100, 0.1, 48000));
  const ClipFile second = add("b", tone(200, 0.1, 48000));
  ClipLibrary library(options());
  library.want(song);
  EXPECT_TRUE(eventually([&] { return analysed(library, first) && analysed(library, second); }));
  song.clips.erase("a");
  library.want(song);
  EXPECT_THAT(library.loaded(), ElementsAre(testing::Key(second.hash)));
}

TEST_F(Library, WithNoRoomToSpareItHoldsOnlyWhatIsInUse) {
  const ClipFile first = add("a", tone(100, 0.1, 48000));
  const ClipFile second = add("b", tone(200, 0.1, 48000));
  ClipLibrary::Options tight = options();
  tight.spareBytes = 0;
  ClipLibrary library(tight);
  for (const ClipFile& file : {first, second, first}) {
    launch(file.path);
    library.want(song);
    EXPECT_TRUE(eventually([&] { return analysed(library, file); }));
    EXPECT_EQ(library.loaded().size(), 1);
  }
}

TEST_F(Library, AClipThatFailsIsReportedOnceAndTriedUntilItLoads) {
  const ClipFile file = add("a", tone(100, 0.1, 48000));
  std::atomic<int> tries = 0;
  ClipLibrary::Options flaky = options();
  flaky.open = [&](const ClipFile& wanted, const std::stop_token& stop) {
    if (++tries < 4) throw Error(ErrorCode::kUnavailable, "the daemon is away");
    return open(wanted, stop);
  };
  ClipLibrary library(flaky);
  library.want(song);
  ASSERT_TRUE(eventually([&] { return analysed(library, file); }));
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("the daemon is away")));
}

using Render = Media;

TEST_F(Render, AtItsOwnTempoAClipComesBackFromItsFirstSampleAndPlaysOnce) {
  Samples source = hits(2, 0.5, 48000);
  add("hits", source);
  std::vector<double> progress;
  const RenderOptions options{Beats(3), 48000, [&](double done) { progress.push_back(done); }};
  writeFile(media / "out.wav", renderClip(song, "hits", open, options));

  Samples error = readSound(media / "out.wav").at(1);
  ASSERT_EQ(error.size(), 72000);
  source.resize(error.size());
  std::ranges::transform(error, source, error.begin(), std::minus());
  EXPECT_LT(rms(error) / rms(source), 1e-3);
  EXPECT_TRUE(std::ranges::is_sorted(progress));
  EXPECT_EQ(progress.back(), 1);
}

TEST_F(Render, WhatCannotBeRenderedIsRefusedWithTheReason) {
  add("hits", hits(1, 0.1, 48000));
  song.clips.set("bare", {});
  const auto refuses = [&](const char* clip, RenderOptions options, const char* text) {
    EXPECT_THAT([&] { renderClip(song, clip, open, options); },
                ThrowsMessage<Error>(HasSubstr(text)));
  };
  refuses("missing", {Beats(1)}, "missing");
  refuses("bare", {Beats(1)}, "has no audio");
  refuses("hits", {Beats(0)}, "more than 0 beats");
  refuses("hits", {Beats(NAN)}, "beat");
  refuses("hits", {Beats(1e8)}, "4 GiB");
  refuses("hits", {Beats(1), 1}, "rate");
}

}  // namespace
}  // namespace tactus::audio
