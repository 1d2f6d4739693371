#include "clients/bela/follow/message.hpp"

#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>

#include <lo/lo.h>
#include <tactus/error.hpp>
#include <tactus/limits.hpp>

namespace tactus {
namespace bela {
namespace {

/// What an lo_message points to differs between versions of liblo.
using LoMessage = std::unique_ptr<std::remove_pointer<lo_message>::type, void (*)(lo_message)>;

[[noreturn]] void refuse() {
  throw Error(ErrorCode::kInvalid,
              "a message from the daemon cannot be read; check that `server` names a Tactus "
              "daemon, and assemble this project from the same version");
}

/// liblo's arguments are aligned to four bytes only, and a wider load of one faults on ARM.
template <typename Number>
double numberAt(const void* bytes) {
  Number number = 0;
  std::memcpy(&number, bytes, sizeof number);
  if (!isFinite(static_cast<double>(number))) refuse();
  return static_cast<double>(number);
}

Atom atomOf(char type, const void* bytes) {
  if (type == LO_STRING) return std::string(static_cast<const char*>(bytes));
  if (type == LO_INT32) return numberAt<std::int32_t>(bytes);
  if (type == LO_INT64) return numberAt<std::int64_t>(bytes);
  return type == LO_FLOAT ? numberAt<float>(bytes) : numberAt<double>(bytes);
}

/// liblo reads out of bounds on a blob that is cut short, so it is given only the types we take.
void checkTypes(const std::string& packet) {
  const std::size_t kAlignment = 4;
  const std::size_t start = (std::strlen(packet.c_str()) / kAlignment + 1) * kAlignment;
  if (start >= packet.size() || packet[0] != '/' || packet[start] != ',') refuse();
  const char* types = packet.c_str() + start + 1;
  if (std::strspn(types, "sihfd") != std::strlen(types)) refuse();
}

}  // namespace

std::string encode(const Message& message) {
  const LoMessage lo(lo_message_new(), lo_message_free);
  for (const Atom& atom : message.arguments) {
    if (atom.isText) {
      lo_message_add_string(lo.get(), atom.text.c_str());
    } else {
      lo_message_add_double(lo.get(), atom.number);
    }
  }
  std::string packet(lo_message_length(lo.get(), message.address.c_str()), '\0');
  lo_message_serialise(lo.get(), message.address.c_str(), &packet[0], nullptr);
  return packet;
}

Message decode(std::string packet) {
  checkTypes(packet);
  const LoMessage lo(lo_message_deserialise(&packet[0], packet.size(), nullptr), lo_message_free);
  if (!lo) refuse();
  Message message{packet.substr(0, packet.find('\0')), {}};
  const char* types = lo_message_get_types(lo.get());
  lo_arg** arguments = lo_message_get_argv(lo.get());
  for (int index = 0; index < lo_message_get_argc(lo.get()); ++index) {
    message.arguments.push_back(atomOf(types[index], arguments[index]));
  }
  return message;
}

const Atom& Reader::take(bool text) {
  if (done() || atoms_[next_].isText != text) refuse();
  return atoms_[next_++];
}

std::size_t Reader::count() {
  const double value = number();
  if (value < 0 || value > std::numeric_limits<std::int32_t>::max()) refuse();
  return static_cast<std::size_t>(value);
}

Beats Reader::beat() {
  const double whole = number();
  return Beats(whole + number());
}

ServerTime Reader::time() {
  const double whole = number();
  return ServerTime(fromSeconds(whole + number()));
}

Atoms Reader::rest() {
  const auto first = atoms_.begin() + static_cast<std::ptrdiff_t>(next_);
  next_ = atoms_.size();
  return Atoms(first, atoms_.end());
}

}  // namespace bela
}  // namespace tactus
