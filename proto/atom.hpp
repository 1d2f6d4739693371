#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace tactus::proto {

/// One argument or one value of a reply, as OSC and the command line have them.
using Atom = std::variant<std::int64_t, float, double, std::string>;
using Atoms = std::vector<Atom>;

}  // namespace tactus::proto
