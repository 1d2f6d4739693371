#include <algorithm>
#include <cstdio>
#include <functional>
#include <string>
#include <vector>

#include "tests/bench/stretch/tables.hpp"

int main(int argc, char** argv) {
  using namespace tactus::stretch::lab;
  const std::vector<std::pair<std::string, std::function<void()>>> tables = {
      {"hits", printHits},
      {"tones", printTones},
      {"recordings", [&] { printRecordings(argv[1]); }},
      {"cost", printCost},
      {"voices", printVoices},
      {"analysis", printAnalysis}};
  const std::vector<std::string> wanted(argv + std::min(argc, 2), argv + argc);
  const auto isTable = [&](const std::string& name) {
    return std::ranges::any_of(tables, [&](const auto& table) { return table.first == name; });
  };
  if (argc < 2 || !std::ranges::all_of(wanted, isTable)) {
    std::fputs("Usage: stretch_bench SPEECH.wav [TABLE]...\nTables:", stderr);
    for (const auto& table : tables) std::fprintf(stderr, " %s", table.first.c_str());
    std::fputs("\n", stderr);
    return 1;
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  for (const auto& [name, print] : tables) {
    if (wanted.empty() || std::ranges::count(wanted, name) > 0) print();
  }
}
