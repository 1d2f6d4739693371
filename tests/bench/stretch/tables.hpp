#pragma once

#include <filesystem>

/// Each prints one Markdown table.
namespace tactus::stretch::lab {

void printHits();
void printTones();
void printRecordings(const std::filesystem::path& speech);
void printCost();
void printVoices();
void printAnalysis();

}  // namespace tactus::stretch::lab
