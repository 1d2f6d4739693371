#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {
namespace bela {

/// An OSC argument.
struct Atom {
  Atom(double value) : isText(false), number(value) {}
  Atom(std::string value) : isText(true), text(std::move(value)) {}

  bool isText;
  double number = 0;
  std::string text;
};

using Atoms = std::vector<Atom>;

struct Message {
  std::string address;
  Atoms arguments;
};

/// Numbers go as doubles.
std::string encode(const Message& message);
/// Throws Error unless it is one message, of strings and finite numbers.
Message decode(std::string packet);

/// Takes arguments in turn. Throws Error where they are not what the protocol says.
class Reader {
 public:
  explicit Reader(const Atoms& atoms) : atoms_(atoms) {}

  bool done() const { return next_ == atoms_.size(); }
  double number() { return take(false).number; }
  const std::string& text() { return take(true).text; }
  bool flag() { return number() != 0; }
  /// A whole number, from 0 to what OSC's `i` holds.
  std::size_t count();
  /// Each of these two comes as a whole part and a fraction.
  Beats beat();
  ServerTime time();
  Atoms rest();

 private:
  const Atom& take(bool text);

  const Atoms& atoms_;
  std::size_t next_ = 0;
};

}  // namespace bela
}  // namespace tactus
