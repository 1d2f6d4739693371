#pragma once

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

/// `tactus stiffness solve FILE.json`, which needs no daemon.
int solveStiffness(const Invocation& invocation);

}  // namespace tactus::cli
