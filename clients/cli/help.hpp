#pragma once

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

/// Help for a terminal; docs/commands.md with --markdown; or, for shell completion, each command's
/// words on a line with --words.
int printHelp(const Invocation& invocation);

}  // namespace tactus::cli
