#pragma once

// Requests and responses as plain values, so that only the sessions need Beast.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <tactus/error.hpp>

#include "proto/net/address.hpp"

namespace tactus::server::http {

enum class Status : unsigned {
  kOk = 200,
  kCreated = 201,
  kNotModified = 304,
  kBadRequest = 400,
  kForbidden = 403,
  kNotFound = 404,
  kMethodNotAllowed = 405,
  kConflict = 409,
  kTooLarge = 413,
  kHeaderTooLarge = 431,
  kUnavailable = 503,
};

using Fields = std::map<std::string, std::string, std::less<>>;

/// All but the body.
struct Request {
  Endpoint peer;
  std::string method;
  std::string path{};
  Fields query{};
  Fields headers{};  ///< Names are in lower case.

  /// Sets `path` and `query` from "/path?name=value". Throws Error.
  void setTarget(std::string_view target);

  /// Empty if there is none.
  std::string_view header(std::string_view name) const;
  /// From "Authorization: Bearer". Empty if there is none.
  std::string_view token() const;

  /// A query parameter. These throw Error if it is malformed, or missing with no fallback.
  std::string text(const std::string& name, std::optional<std::string> fallback = {}) const;
  double number(const std::string& name, std::optional<double> fallback = {}) const;
};

struct Response {
  Status status = Status::kOk;
  std::string type;
  std::shared_ptr<const std::string> body;
  Fields headers{};

  static Response of(std::string type, std::string body, Status status = Status::kOk);
};

inline constexpr const char* kJsonType = "application/json";

/// May be called from any thread, once.
using Respond = std::function<void(Response)>;

/// What to do with a request that has been let in. Both functions may throw Error.
struct Exchange {
  /// On the song's thread, once the whole body has been taken.
  std::function<void(const Respond&)> answer;
  /// On a worker, for each part of the body in turn.
  std::function<void(std::string_view)> take{};
  std::uint64_t bodyLimit = 0;
};

/// A refusal whose status says more than its code does.
struct StatusError : Error {
  StatusError(Status chosen, ErrorCode code, const std::string& text, Fields extra = {})
      : Error(code, text), status(chosen), headers(std::move(extra)) {}

  Status status;
  Fields headers;
};

Status statusOf(ErrorCode code);

}  // namespace tactus::server::http
