#include "server/http/message.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "lib/formats/words.hpp"
#include "lib/song/names.hpp"

namespace tactus::server::http {
namespace {

std::string percentDecoded(std::string_view text) {
  constexpr int kHex = 16;
  std::string decoded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      decoded += text[i] == '+' ? ' ' : text[i];
      continue;
    }
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    const char* end = std::from_chars(digits.data(), digits.data() + digits.size(), byte, kHex).ptr;
    if (end - digits.data() != 2) {
      throw Error(ErrorCode::kInvalid, quote(text) + " has a stray %; write that sign as %25");
    }
    decoded += static_cast<char>(byte);
    i += 2;
  }
  return decoded;
}

/// Takes all up to the first `separator`, and that too, off the front of `text`.
std::string_view takeUntil(std::string_view& text, char separator) {
  const std::string_view front = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), front.size() + 1));
  return front;
}

}  // namespace

void Request::setTarget(std::string_view target) {
  path = takeUntil(target, '?');
  while (!target.empty()) {
    std::string_view value = takeUntil(target, '&');
    const std::string_view name = takeUntil(value, '=');
    query[percentDecoded(name)] = percentDecoded(value);
  }
}

std::string_view Request::header(std::string_view name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? std::string_view() : found->second;
}

std::string_view Request::token() const {
  std::string_view credentials = header("authorization");
  return formats::lowerCase(takeUntil(credentials, ' ')) == "bearer" ? credentials
                                                                     : std::string_view();
}

std::string Request::text(const std::string& name, std::optional<std::string> fallback) const {
  if (const auto found = query.find(name); found != query.end()) return found->second;
  if (fallback) return *fallback;
  throw Error(ErrorCode::kInvalid,
              path + " needs a " + name + "; give it in the query, as ?" + name + "=...");
}

double Request::number(const std::string& name, std::optional<double> fallback) const {
  if (fallback && !query.contains(name)) return *fallback;
  const std::string given = text(name);
  double value = 0;
  const auto [end, fault] = std::from_chars(given.data(), given.data() + given.size(), value);
  if (fault == std::errc() && end == given.data() + given.size() && std::isfinite(value)) {
    return value;
  }
  throw Error(ErrorCode::kInvalid, name + " must be a number, unlike " + quote(given));
}

Response Response::of(std::string type, std::string body, Status status) {
  return {status, std::move(type), std::make_shared<const std::string>(std::move(body))};
}

Status statusOf(ErrorCode code) {
  switch (code) {
    case ErrorCode::kNotFound:
      return Status::kNotFound;
    case ErrorCode::kExists:
    case ErrorCode::kConflict:
    case ErrorCode::kStale:
      return Status::kConflict;
    case ErrorCode::kDenied:
      return Status::kForbidden;
    case ErrorCode::kUnavailable:
      return Status::kUnavailable;
    default:
      return Status::kBadRequest;
  }
}

}  // namespace tactus::server::http
