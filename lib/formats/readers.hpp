#pragma once

// One reader a format. Each gives the timing in the form that its file has it.

#include <string_view>
#include <variant>

#include "lib/formats/import.hpp"

namespace tactus::formats {

class Xml;

enum class Target { kMap, kClip };

struct Reading {
  std::variant<TempoMap, WarpMap> timing;
  MeterMap meters;
  Report report;
};

bool isMidi(std::string_view bytes);
Reading readMidi(std::string_view bytes, const ImportOptions& options);

Reading readLiveTempo(const Xml& xml, const ImportOptions& options);
Reading readLiveClip(const Xml& xml, const ImportOptions& options);
Reading readTraktor(const Xml& xml, const ImportOptions& options);
Reading readRekordbox(const Xml& xml, const ImportOptions& options);
Reading readBeatList(std::string_view text, Target target);

}  // namespace tactus::formats
