#pragma once

#include <string>

#include <tactus/error.hpp>

namespace tactus {

/// Throws unless `value` is from `least` to `greatest`. `what` starts the refusal, as in "the
/// gain".
inline void checkRange(double value, double least, double greatest, const char* what) {
  if (value >= least && value <= greatest) return;
  throw Error(ErrorCode::kRange, std::string(what) + " is " + decimal(value) + "; make it from " +
                                     decimal(least) + " to " + decimal(greatest));
}

}  // namespace tactus
