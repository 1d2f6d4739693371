#pragma once

// Making, saving and measuring test sounds.

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include <sndfile.h>

namespace tactus::test {

using Samples = std::vector<float>;

inline constexpr int kFloatWav = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
inline constexpr int kMp3 = SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III;

/// A cosine, so that it starts and (in whole cycles) ends on a peak, where a cut clicks the most.
Samples tone(double hertz, double seconds, int rate, float level = 0.5F);
/// Drum-like bursts that start at full level, the first at second 0.
Samples hits(int count, double secondsApart, int rate);

/// `format` is libsndfile's, such as kFloatWav.
void writeSound(const std::filesystem::path& path, const std::vector<Samples>& channels, int rate,
                int format = kFloatWav);
/// Reads any number of channels.
std::vector<Samples> readSound(const std::filesystem::path& path);

/// The part from `from` to `to` seconds, as far as there is one.
std::span<const float> between(std::span<const float> sound, double from, double to, int rate);
float peak(std::span<const float> sound);
double rms(std::span<const float> sound);
/// Over the length of `a`; `b` may be longer.
double dot(std::span<const float> a, std::span<const float> b);
/// The largest second difference. A low tone has almost none; a click of height h has h.
float sharpestCorner(std::span<const float> sound);
/// A lone tone's frequency, from its zero crossings.
double frequency(std::span<const float> sound, int rate);
/// The second at which a hit starts, within `reach` seconds of `near`: where the level first passes
/// a quarter of its peak. Nothing if all is quiet there.
std::optional<double> onsetNear(std::span<const float> sound, double near, int rate,
                                double reach = 0.03);

}  // namespace tactus::test
