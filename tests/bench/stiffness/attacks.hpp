#pragma once

namespace tactus::bench {

/// Renders a drum loop swung and twice as long, with and without stiffness, and measures its
/// attacks.
void printAttackLengths();

}  // namespace tactus::bench
