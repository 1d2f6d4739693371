#pragma once

#include <cstdint>

#include "lib/stretch/dsp/crossfade.hpp"
#include "lib/stretch/modes/anchors.hpp"
#include "lib/stretch/modes/scaler.hpp"

namespace tactus::stretch {

/// The `wsola` and `beats` modes. One head plays the source as it is, and is moved by crossfaded
/// splices: onto each anchor when that is due, back when it would reach one early, and toward the
/// path when it has strayed. All but the first kind go where the waveform is most alike.
class Splicer final : public Scaler {
 public:
  enum class Style : std::uint8_t {
    kWsola,  ///< Stays within a few milliseconds of the path.
    kBeats,  ///< Plays each slice through, then fills any gap from its end.
  };

  void setStyle(Style style) { style_ = style; }
  void reset() override { started_ = false; }
  void process(const Source& source, const Path& path, Output out, int frames) override;

 private:
  /// Where a splice may land within the slice, and how long it takes.
  struct Room {
    Frame first;
    Frame last;
    int fade;
  };

  void start(const Source& source, const Path& path);
  bool playsWholeSlice(const Source& source) const;
  Room room(const Source& source) const;
  void steer(const Source& source, const Path& path, int now);
  void spliceToBestMatch(const Source& source, Frame first, Frame last, int fade);
  void spliceTo(const Source& source, Frame target, int fade, float likeness);

  Style style_ = Style::kWsola;
  bool started_ = false;
  Frame head_ = 0;
  Anchors slice_;  ///< The anchor last played, and the one to come.
  Crossfade crossfade_;
};

}  // namespace tactus::stretch
