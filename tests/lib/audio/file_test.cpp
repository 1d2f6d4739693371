#include <bit>
#include <cmath>
#include <sstream>

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>
#include <tactus/error.hpp>

#include "lib/audio/file/content_hash.hpp"
#include "lib/audio/file/decoder.hpp"
#include "lib/audio/file/wav_writer.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace tactus::audio {
namespace {

using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int kWav = SF_FORMAT_WAV | SF_FORMAT_PCM_16;
constexpr int kAiff = SF_FORMAT_AIFF | SF_FORMAT_PCM_24;
constexpr int kFlac = SF_FORMAT_FLAC | SF_FORMAT_PCM_16;
constexpr int kOgg = SF_FORMAT_OGG | SF_FORMAT_VORBIS;

std::string littleEndian(std::uint32_t value) {
  return {static_cast<char>(value), static_cast<char>(value >> 8), static_cast<char>(value >> 16),
          static_cast<char>(value >> 24)};
}

class AudioFile : public testing::Test {
 protected:
  DecodedAudio decode() const { return decodeAudio(InputFile(path)); }

  /// Both readers must give the same refusal.
  std::string refusal() const {
    const auto textOf = [](auto read) {
      try {
        read();
      } catch (const Error& error) {
        return std::string(error.what());
      }
      return std::string("accepted");
    };
    std::string text = textOf([&] { decode(); });
    EXPECT_EQ(textOf([&] { inspectAudio(InputFile(path)); }), text);
    return text;
  }

  /// Two seconds, with an ACID chunk.
  void writeAcidLoop(std::uint32_t flags, std::uint32_t beats, float bpm) const {
    writeSound(path, {tone(100, 2, 8000)}, 8000, kWav);
    std::string bytes = readFile(path) + "acid" + littleEndian(24) + littleEndian(flags) +
                        std::string(8, '\0') + littleEndian(beats) + littleEndian(0x0004'0004) +
                        littleEndian(std::bit_cast<std::uint32_t>(bpm));
    writeFile(path, bytes.replace(4, 4, littleEndian(bytes.size() - 8)));
  }

  TempDir folder;
  std::filesystem::path path = folder / "sound";  // No extension: the cache has none either.
};

TEST_F(AudioFile, EveryFormatKeepsItsLengthChannelsAndTiming) {
  for (const int format : {kWav, kFloatWav, kAiff, kFlac, kOgg, kMp3}) {
    for (const auto& [rate, channels] : {std::pair(22050, 1), std::pair(48000, 2)}) {
      SCOPED_TRACE(testing::Message() << std::hex << format << std::dec << " at " << rate);
      std::vector<Samples> sound{hits(2, 0.4, rate)};
      if (channels == 2) sound.push_back(tone(440, 0.8, rate));
      writeSound(path, sound, rate, format);

      const DecodedAudio audio = decode();
      EXPECT_EQ(audio.info.rate, rate);
      EXPECT_EQ(audio.info.length(), ClipSeconds(0.8));
      EXPECT_THAT(audio.info.warnings, IsEmpty());
      ASSERT_EQ(std::ssize(audio.samples), channels);
      EXPECT_NEAR(onsetNear(audio.samples[0], 0.4, rate).value_or(0), 0.4, 1e-4);
      if (channels == 2) {
        EXPECT_NEAR(frequency(audio.samples[1], rate), 440, 1);
      }
    }
  }
}

TEST_F(AudioFile, AnMp3WithNoTagIsReadWholeAndKeepsItsEncoderDelay) {
  writeSound(path, {hits(2, 0.4, 44100)}, 44100, kMp3);
  const std::string bytes = readFile(path);
  const std::size_t secondFrame = bytes.find(bytes.substr(0, 2), bytes.find("LAME"));
  writeFile(path, bytes.substr(secondFrame));

  const int lameDelay = 576 + 529;  // The encoder's and the decoder's, in frames.
  EXPECT_NEAR(onsetNear(decode().samples[0], 0.42, 44100).value_or(0), 0.4 + lameDelay / 44100.0,
              1e-4);
}

TEST_F(AudioFile, ADescriptorServesForHashingAndDecodingInAnyOrder) {
  writeSound(path, {{0.25F}}, 48000);
  const InputFile file(::open(path.c_str(), O_RDONLY), "one sample");
  const std::string hash = contentHash(file);
  EXPECT_THAT(decodeAudio(file).samples, ElementsAre(ElementsAre(0.25F)));
  EXPECT_EQ(contentHash(file), hash);
}

TEST_F(AudioFile, TheContentHashIsSha256) {
  writeFile(path, std::string(1'000'000, 'a'));  // A test vector of FIPS 180-2.
  const std::string hash = contentHash(InputFile(path));
  EXPECT_EQ(hash, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
  EXPECT_TRUE(isContentHash(hash));
  EXPECT_FALSE(isContentHash(hash.substr(1)));
  EXPECT_FALSE(isContentHash("../" + hash.substr(3)));
}

TEST_F(AudioFile, WhatIsNotAudioIsRefusedByName) {
  EXPECT_THAT(refusal(), HasSubstr("No such file"));
  writeFile(path, "");
  EXPECT_THAT(refusal(), HasSubstr("sound is empty"));
  writeFile(path, "These are notes, but not the kind that sound.");
  EXPECT_THAT(refusal(), HasSubstr("WAV, AIFF, FLAC, Ogg or MP3"));
  writeSound(path, {{}}, 48000);
  EXPECT_THAT(refusal(), HasSubstr("holds no audio"));
  writeSound(path, std::vector<Samples>(6, Samples(10)), 48000);
  EXPECT_THAT(refusal(), HasSubstr("6 channels"));
  writeSound(path, {Samples(10)}, 5);
  EXPECT_THAT(refusal(), HasSubstr("rate of 5 Hz"));
  std::filesystem::remove(path);
  ASSERT_EQ(::mkfifo(path.c_str(), 0600), 0);
  EXPECT_THAT(refusal(), HasSubstr("not a regular file"));
}

TEST_F(AudioFile, AFileCutShortIsRefused) {
  for (const int format : {kWav, kAiff, kFlac, kMp3}) {
    writeSound(path, {hits(16, 0.25, 44100)}, 44100, format);
    std::filesystem::resize_file(path, std::filesystem::file_size(path) / 2);
    EXPECT_THAT(refusal(), HasSubstr("cut short")) << std::hex << format;
  }
}

TEST_F(AudioFile, AnOggCutShortPlaysAsFarAsItGoesSinceItDeclaresNoLength) {
  writeSound(path, {hits(16, 0.25, 44100)}, 44100, kOgg);
  const Samples whole = decode().samples[0];
  std::filesystem::resize_file(path, std::filesystem::file_size(path) * 3 / 4);
  const Samples part = decode().samples[0];
  ASSERT_LT(part.size(), whole.size());
  EXPECT_TRUE(std::equal(part.begin(), part.end(), whole.begin()));
}

TEST_F(AudioFile, AWavWrittenToAPipeIsNotTakenForCutShort) {
  writeSound(path, {tone(100, 1, 8000)}, 8000, kWav);
  std::string bytes = readFile(path);
  writeFile(path, bytes.replace(bytes.find("data") + 4, 4, littleEndian(0xFFFF'FFFF)));
  EXPECT_EQ(decode().info.frames, 8000);
}

TEST_F(AudioFile, MoreThanTwoHoursIsRefusedFromTheHeaderAlone) {
  writeSound(path, {Samples(100)}, 8000, kFlac);
  std::string bytes = readFile(path);
  const std::size_t frameCountHighByte = 22;  // In STREAMINFO; 4 << 24 frames last 2 h 20 min.
  bytes[frameCountHighByte] = 4;
  writeFile(path, bytes);
  EXPECT_THAT(refusal(), HasSubstr("limit of 2 hours"));
}

TEST_F(AudioFile, NanAndInfinityBecomeSilenceAndABlastIsRefused) {
  writeSound(path, {{0.5F, NAN, -INFINITY, 1.5F}}, 48000);
  EXPECT_THAT(decode().samples[0], ElementsAre(0.5F, 0, 0, 1.5F));
  EXPECT_THAT(decode().info.warnings, ElementsAre(HasSubstr("2 NaN or infinite")));
  writeSound(path, {{0.5F, 32767}}, 48000);
  EXPECT_THAT(refusal(), HasSubstr("over full scale"));
}

TEST_F(AudioFile, AnAcidTagGivesBeatsAndAWarningWhenItDisagreesWithTheAudio) {
  writeAcidLoop(0, 4, 120);
  EXPECT_EQ(decode().info.beats, Beats(4));
  EXPECT_THAT(decode().info.warnings, IsEmpty());

  writeAcidLoop(0, 4, 140);
  EXPECT_EQ(decode().info.beats, Beats(4));
  EXPECT_THAT(decode().info.warnings, ElementsAre(HasSubstr("makes that 120 BPM")));

  writeAcidLoop(0, 100'000, 120);
  EXPECT_EQ(decode().info.beats, std::nullopt);
  EXPECT_THAT(decode().info.warnings, ElementsAre(HasSubstr("ignored")));

  const std::uint32_t oneShot = 1;
  writeAcidLoop(oneShot, 4, 120);
  EXPECT_EQ(decode().info.beats, std::nullopt);
}

TEST_F(AudioFile, WrittenWavReadsBackExactly) {
  const std::vector<Samples> sound{tone(100, 0.1, 8000), hits(1, 0.1, 8000)};
  std::ostringstream bytes;
  {
    WavWriter writer(bytes, 8000, 2);
    for (const int at : {0, 400}) {
      const float* const channels[] = {&sound[0][at], &sound[1][at]};
      writer.write(channels, 400);
    }
  }
  writeFile(path, bytes.str());
  EXPECT_EQ(decode().samples, sound);
  EXPECT_THROW(WavWriter::checkFits(1e9, 2), Error);
}

}  // namespace
}  // namespace tactus::audio
