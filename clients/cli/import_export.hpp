#pragma once

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

inline constexpr const char* kImportArguments =
    "FILE [--smooth] [--clip NAME] [--track TITLE] [--encoding NAME] [--dry-run]";
inline constexpr const char* kExportArguments =
    "FILE [--clip NAME] [--format midi|csv|labels|json] [--beats N]";

/// `tactus import`. The file is read here and sent as one command, so it is one step to undo.
int importFile(const Invocation& invocation);

/// `tactus export`.
int exportFile(const Invocation& invocation);

}  // namespace tactus::cli
