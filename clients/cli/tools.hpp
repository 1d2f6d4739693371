#pragma once

// What the CLI does by itself, as opposed to the daemon's commands.

#include <span>

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

struct Tool {
  const char* words;
  const char* arguments;
  const char* help;
  /// `invocation.words` holds only what follows the tool's own. Returns the exit status, or throws.
  int (*run)(const Invocation& invocation);
};

std::span<const Tool> tools();

/// Runs the tool or the daemon's command that the words name.
int run(Invocation invocation);

}  // namespace tactus::cli
