#pragma once

// C++11: Bela compiles this.

#include <stdexcept>
#include <string>

namespace tactus {

/// Why a request was refused.
enum class ErrorCode {
  kInvalid,      ///< Malformed, or of the wrong type.
  kRange,        ///< A value or a count is past a limit.
  kNotFound,     ///< No such marker, name or file.
  kExists,       ///< The place or the name is taken.
  kConflict,     ///< It would break an order, a pin or a constraint.
  kUnknown,      ///< No such command.
  kStale,        ///< The song has moved past the revision that was expected.
  kDenied,       ///< The sender lacks the right.
  kUnavailable,  ///< A disk, a device or the daemon cannot serve it now.
};

/// The code as OSC and JSON spell it, such as "not-found".
const char* toString(ErrorCode code);

/// A refusal. Whatever threw it has changed nothing; what() names the cause and how to mend it.
class Error : public std::runtime_error {
 public:
  Error(ErrorCode code, const std::string& text) : std::runtime_error(text), code_(code) {}
  ErrorCode code() const noexcept { return code_; }

 private:
  ErrorCode code_;
};

/// A short decimal that reads back as exactly `number`.
std::string decimal(double number);

}  // namespace tactus
