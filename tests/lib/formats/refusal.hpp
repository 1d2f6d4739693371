#pragma once

#include <string>

#include <tactus/error.hpp>

namespace tactus::test {

/// The text of the Error that `action` throws, or "accepted".
template <typename Action>
std::string refusalOf(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace tactus::test
