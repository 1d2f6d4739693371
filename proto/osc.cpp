#include "proto/osc.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include <arpa/inet.h>
#include <lo/lo.h>

#include "lib/song/names.hpp"
#include "proto/framing.hpp"

namespace tactus::osc {
namespace {

using proto::Atom;
using LoMessage = std::unique_ptr<std::remove_pointer_t<lo_message>, decltype(&lo_message_free)>;
using LoBundle = std::unique_ptr<std::remove_pointer_t<lo_bundle>, decltype(&lo_bundle_free)>;

constexpr std::string_view kBundleMark{"#bundle\0", 8};
constexpr std::size_t kBundleHeaderBytes = 16;
constexpr std::size_t kWordBytes = 4;
constexpr std::string_view kUsableTypes = "ifdhsSTF";
constexpr std::chrono::seconds kFrom1900To1970{2'208'988'800};
constexpr double kTimetagFraction = 4294967296.0;

std::size_t paddedSize(std::string_view text) {
  return (text.size() / kWordBytes + 1) * kWordBytes;
}

std::string_view stringAt(std::string_view bytes, std::size_t offset) {
  bytes.remove_prefix(std::min(offset, bytes.size()));
  return bytes.substr(0, bytes.find('\0'));
}

std::uint32_t wordAt(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  std::memcpy(&word, bytes.data() + offset, sizeof word);
  return ntohl(word);
}

// liblo aligns its 8-byte values to only 4.
template <typename Value>
Value unaligned(const void* source) {
  Value value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

Atom toAtom(char type, const void* argument) {
  switch (type) {
    case LO_INT32:
      return std::int64_t{unaligned<std::int32_t>(argument)};
    case LO_INT64:
      return unaligned<std::int64_t>(argument);
    case LO_FLOAT:
      return unaligned<float>(argument);
    case LO_DOUBLE:
      return unaligned<double>(argument);
    case LO_TRUE:
    case LO_FALSE:
      return std::int64_t{type == LO_TRUE};
    default:
      return std::string(static_cast<const char*>(argument));
  }
}

Message decodeMessage(std::string_view bytes) {
  const std::string address(stringAt(bytes, 0));
  if (!address.starts_with('/')) {
    throw Malformed("", ErrorCode::kInvalid, "this is not OSC: a message starts with its address");
  }
  // Old senders leave out the type tags when there are no arguments.
  if (bytes.size() == paddedSize(address)) return {address, {}};

  // Checked first, because liblo reads out of bounds on a blob with no data.
  const std::string_view types = stringAt(bytes, paddedSize(address));
  if (const auto at = types.find_first_not_of(kUsableTypes, 1); at != std::string_view::npos) {
    throw Malformed(address, ErrorCode::kInvalid,
                    "argument " + std::to_string(at) + " has the OSC type " +
                        quote(types.substr(at, 1)) + "; send i, f, d, h or s");
  }
  std::string copy(bytes);
  const LoMessage parsed(lo_message_deserialise(copy.data(), copy.size(), nullptr),
                         lo_message_free);
  if (!parsed) {
    throw Malformed(address, ErrorCode::kInvalid,
                    "the OSC message is malformed; check its type tags, length and padding");
  }
  Message message{address, {}};
  lo_arg** arguments = lo_message_get_argv(parsed.get());
  for (const char type : types.substr(1)) message.arguments.push_back(toAtom(type, *arguments++));
  return message;
}

std::optional<WallTime> timeOf(std::uint32_t seconds, std::uint32_t fraction) {
  if (seconds == 0) return std::nullopt;
  // The count of seconds wraps in 2036; take the era that is nearest now.
  const auto now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  const auto nowSince1900 = (now.time_since_epoch() + kFrom1900To1970).count();
  const auto ahead = static_cast<std::int32_t>(seconds - static_cast<std::uint32_t>(nowSince1900));
  return now + std::chrono::seconds(ahead) +
         std::chrono::round<WallTime::duration>(
             std::chrono::duration<double>(fraction / kTimetagFraction));
}

lo_timetag timetagOf(WallTime time) {
  const auto whole = std::chrono::floor<std::chrono::seconds>(time);
  const double fraction = std::chrono::duration<double>(time - whole).count();
  return {static_cast<std::uint32_t>((whole.time_since_epoch() + kFrom1900To1970).count()),
          static_cast<std::uint32_t>(fraction * kTimetagFraction)};
}

// liblo has no bundle reader apart from its server, which nests without limit.
void decodeInto(Packet& packet, std::string_view bytes, int depth) {
  if (!bytes.starts_with(kBundleMark)) return packet.messages.push_back(decodeMessage(bytes));

  const auto malformed = [] {
    return Malformed("#bundle", ErrorCode::kInvalid,
                     "the OSC bundle is malformed; check the size before each element");
  };
  if (depth == kMaxBundleDepth) {
    throw Malformed("#bundle", ErrorCode::kRange,
                    "bundles may nest " + std::to_string(kMaxBundleDepth) + " deep; flatten it");
  }
  if (bytes.size() < kBundleHeaderBytes) throw malformed();
  const std::size_t timetag = kBundleMark.size();
  packet.time =
      std::max(packet.time, timeOf(wordAt(bytes, timetag), wordAt(bytes, timetag + kWordBytes)));

  for (bytes.remove_prefix(kBundleHeaderBytes); !bytes.empty();) {
    if (bytes.size() < kWordBytes) throw malformed();
    const std::size_t size = wordAt(bytes, 0);
    bytes.remove_prefix(kWordBytes);
    if (size == 0 || size > bytes.size()) throw malformed();
    decodeInto(packet, bytes.substr(0, size), depth + 1);
    bytes.remove_prefix(size);
  }
}

void add(lo_message message, const Atom& atom, Precision precision) {
  const bool wide = precision == Precision::kDouble;
  if (const auto* text = std::get_if<std::string>(&atom)) {
    lo_message_add_string(message, text->c_str());
  } else if (const auto* single = std::get_if<float>(&atom)) {
    lo_message_add_float(message, *single);
  } else if (const auto* whole = std::get_if<std::int64_t>(&atom)) {
    if (!std::in_range<std::int32_t>(*whole)) {
      return add(message, static_cast<double>(*whole), precision);
    }
    lo_message_add_int32(message, static_cast<std::int32_t>(*whole));
  } else if (wide) {
    lo_message_add_double(message, std::get<double>(atom));
  } else {
    lo_message_add_float(message, static_cast<float>(std::get<double>(atom)));
  }
}

LoMessage toLiblo(const Message& message, Precision precision) {
  LoMessage built(lo_message_new(), lo_message_free);
  for (const Atom& atom : message.arguments) add(built.get(), atom, precision);
  return built;
}

/// False if there is no string left to shorten.
bool shortenLongest(proto::Atoms& atoms) {
  std::string* longest = nullptr;
  for (Atom& atom : atoms) {
    auto* text = std::get_if<std::string>(&atom);
    if (text != nullptr && (longest == nullptr || text->size() > longest->size())) longest = text;
  }
  if (longest == nullptr || longest->empty()) return false;
  longest->resize(truncated(*longest, longest->size() * 7 / 8).size());
  return true;
}

}  // namespace

Packet decode(std::string_view bytes) {
  Packet packet;
  decodeInto(packet, bytes, 0);
  return packet;
}

std::string encode(Message message, Precision precision, std::optional<WallTime> bundledAt) {
  const char* address = message.address.c_str();
  const std::size_t room =
      proto::kMaxPacketBytes - (bundledAt ? kBundleHeaderBytes + kWordBytes : 0);
  LoMessage built = toLiblo(message, precision);
  while (lo_message_length(built.get(), address) > room && shortenLongest(message.arguments)) {
    built = toLiblo(message, precision);
  }

  std::string bytes;
  if (!bundledAt) {
    bytes.resize(lo_message_length(built.get(), address));
    lo_message_serialise(built.get(), address, bytes.data(), nullptr);
    return bytes;
  }
  const LoBundle bundle(lo_bundle_new(timetagOf(*bundledAt)), lo_bundle_free_recursive);
  lo_bundle_add_message(bundle.get(), address, built.release());
  bytes.resize(lo_bundle_length(bundle.get()));
  lo_bundle_serialise(bundle.get(), bytes.data(), nullptr);
  return bytes;
}

std::size_t encodedSize(const proto::Atoms& atoms, Precision precision) {
  std::size_t size = atoms.size();  // The type tags.
  for (const Atom& atom : atoms) {
    const auto* text = std::get_if<std::string>(&atom);
    size += text != nullptr ? paddedSize(*text)
                            : kWordBytes * (precision == Precision::kDouble ? 2 : 1);
  }
  return size;
}

}  // namespace tactus::osc
