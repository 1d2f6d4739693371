#pragma once

#include <span>
#include <vector>

#include "tests/lib/stretch/lab/render.hpp"

namespace tactus::stretch::lab {

/// Of a ratio of energies, and no lower than -200.
double decibels(double ratio);

/// How hits came through, all judged above 2 kHz.
struct HitReport {
  /// An onset is where the 1 ms mean power first passes a quarter of its peak. Its error is against
  /// the ideal time, less that same detector's offset on the source.
  std::vector<double> errorsMs;
  int lost = 0;          ///< Down by over 10 dB.
  int doubled = 0;       ///< With a new second peak, within 10 dB and at least 5 ms away.
  double preEchoDb = 0;  ///< The median of the energy in -40 to -2 ms over that in -2 to 40 ms.

  double worstErrorMs() const;
  double medianErrorMs() const;
};

/// `seconds` are the hits' times in the source. Each is looked for within `reach` seconds.
HitReport judgeHits(const Clip& source, const Clip& output, const Map& map,
                    const std::vector<double>& seconds, double reach = 0.1);
std::vector<double> timesOf(const Hits& hits);

/// The energy further than 2 Hz from every partial, over the total, in the middle 8 seconds of
/// `sound` under a Kaiser window of beta 16.
double strayDb(std::span<const float> sound, const std::vector<double>& partials);

/// The mean frequency of the energy.
double centroidHertz(std::span<const float> sound);

/// The energy of a - b over that of b.
double differenceDb(std::span<const float> a, std::span<const float> b);

/// How far the output's short-time magnitudes are from the source's at the mapped times: the energy
/// of their difference over the source's, in frames of 43 ms.
double spectralErrorDb(const Clip& source, const Clip& output, const Map& map);

}  // namespace tactus::stretch::lab
