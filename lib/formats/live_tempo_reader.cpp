#include <algorithm>
#include <cmath>

#include "lib/formats/live_envelope.hpp"
#include "lib/formats/meter_changes.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/words.hpp"
#include "lib/formats/xml.hpp"

namespace tactus::formats {
namespace {

using pugi::xml_node;

/// A control of the master track's mixer, and its automation.
struct Parameter {
  xml_node control;
  xml_node events;
};

xml_node masterTrack(const Xml& xml) {
  const xml_node set = xml.root().child("LiveSet");
  if (const xml_node since12 = set.child("MainTrack")) return since12;
  if (const xml_node until11 = set.child("MasterTrack")) return until11;
  xml.refuse(xml.root(), "this Live file has no master track; import a set (.als)");
}

Parameter parameterOf(xml_node master, const char* name) {
  // The mixer sits in MasterChain until Live 9, and in DeviceChain from 10.
  const xml_node control = master.select_node("*/Mixer").node().child(name);
  if (const xml_node until9 = control.child("ArrangerAutomation")) {
    return {control, until9.child("Events")};
  }
  const std::string_view id = control.child("AutomationTarget").attribute("Id").value();
  for (const xml_node envelope : master.first_element_by_path("AutomationEnvelopes/Envelopes")) {
    const xml_node target = envelope.first_element_by_path("EnvelopeTarget/PointeeId");
    if (id == target.attribute("Value").value()) {
      return {control, envelope.first_element_by_path("Automation/Events")};
    }
  }
  return {control, {}};
}

std::optional<Bezier> curveOf(const Xml& xml, xml_node event) {
  if (!event.attribute("CurveControl1X")) return std::nullopt;
  const auto control = [&](const char* name) {
    return std::clamp(xml.number(event, name), 0.0, 1.0);
  };
  const Bezier curve{control("CurveControl1X"), control("CurveControl1Y"),
                     control("CurveControl2X"), control("CurveControl2Y")};
  if (curve.x1 == curve.y1 && curve.x2 == curve.y2) return std::nullopt;
  return curve;
}

/// The value from before the song starts, which Live writes at a beat far below 0, holds until the
/// first point that was drawn.
Envelope envelopeOf(const Xml& xml, xml_node master) {
  const Parameter tempo = parameterOf(master, "Tempo");
  Envelope envelope;
  bool drawn = false;
  for (const xml_node event : tempo.events.children("FloatEvent")) {
    const Beats time = xml.beat(event, "Time");
    const EnvelopePoint point{std::max(time, Beats(0)), xml.tempo(event, "Value"),
                              curveOf(xml, event)};
    if (envelope.empty()) envelope.push_back({Beats(0), point.bpm});
    if (point.beat < envelope.back().beat) xml.refuse(event, "the tempo points are out of order");
    if (!drawn) envelope.push_back({point.beat, envelope.back().bpm});
    drawn = time >= Beats(0);
    envelope.push_back(point);
  }
  if (!envelope.empty()) return envelope;
  const xml_node manual = tempo.control.child("Manual");
  if (!manual) xml.refuse(master, "the master track has no tempo");
  return {{Beats(0), xml.tempo(manual, "Value")}};
}

/// Live's code for a time signature is 99 * log2(denominator) + numerator - 1.
MeterChange meterOf(const Xml& xml, xml_node node, Beats beat) {
  constexpr int kNumerators = 99;
  constexpr int kPowers = 8;
  const double code = xml.number(node, "Value");
  if (code < 0 || code >= kNumerators * kPowers || code != std::floor(code)) {
    xml.refuse(node, decimal(code) + " is not one of Live's time signatures");
  }
  const int whole = static_cast<int>(code);
  return {beat, whole % kNumerators + 1, 1 << (whole / kNumerators)};
}

std::vector<MeterChange> meterChangesOf(const Xml& xml, xml_node master) {
  const Parameter signature = parameterOf(master, "TimeSignature");
  std::vector<MeterChange> changes;
  for (const xml_node event : signature.events.children("EnumEvent")) {
    changes.push_back(meterOf(xml, event, xml.beat(event, "Time")));
  }
  const xml_node manual = signature.control.child("Manual");
  if (changes.empty() && manual) changes.push_back(meterOf(xml, manual, Beats(0)));
  return changes;
}

bool hasRamps(const Envelope& envelope) {
  return std::ranges::adjacent_find(envelope, [](const auto& from, const auto& to) {
           return from.beat != to.beat && from.bpm != to.bpm;
         }) != envelope.end();
}

void reportTheRest(const Xml& xml, Report& report) {
  const auto leaveOut = [&](const char* path, const char* noun, const char* advice) {
    const std::size_t count = xml.root().select_nodes(path).size();
    if (count > 0) report.leftOut.push_back(counted(count, noun) + advice);
  };
  leaveOut("LiveSet/Tracks/descendant::AudioClip", "audio clip",
           ": --clip takes one's warp markers");
  leaveOut("LiveSet/Locators/Locators/Locator", "locator", "");
  leaveOut("LiveSet/Scenes/Scene[IsTempoEnabled/@Value='true']", "scene tempo", "");
}

}  // namespace

Reading readLiveTempo(const Xml& xml, const ImportOptions& options) {
  Report report{printable(xml.root().attribute("Creator").as_string("Ableton Live")) + " set"};
  const xml_node master = masterTrack(xml);
  const Envelope envelope = envelopeOf(xml, master);
  if (hasRamps(envelope)) {
    report.notes.emplace_back(
        options.smooth ? "ramps are smooth, so beats come a little off Live's own times"
                       : "ramps step at each 16th, as in Live; --smooth gives true ramps");
  }
  reportTheRest(xml, report);
  const MeterMap meters = toMeterMap(meterChangesOf(xml, master), report);
  return {options.smooth ? smoothTempo(envelope) : steppedTempo(envelope), meters,
          std::move(report)};
}

}  // namespace tactus::formats
