#pragma once

#include <string>

#include <tactus/error.hpp>

namespace tactus::test {

/// "code: text" if `action` throws Error, and otherwise "accepted".
template <typename Action>
std::string outcomeOf(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return std::string(toString(error.code())) + ": " + error.what();
  }
  return "accepted";
}

}  // namespace tactus::test
