#include "proto/framing.hpp"
#include "proto/json.hpp"
#include "server/http/routes.hpp"

namespace tactus::server::http {
namespace {

struct JsonBody {
  explicit JsonBody(const BodyClaim::Total& arriving) : claim(arriving) {}

  BodyClaim claim;
  std::string text;
};

Response responseTo(const pb::Reply& reply) {
  Response response = Response::of(kJsonType, proto::toJson(reply) + "\n");
  for (std::size_t number = 0; number < Metrics::kErrorCodes; ++number) {
    const auto code = static_cast<ErrorCode>(number);
    if (reply.refusal().code() == toString(code)) response.status = statusOf(code);
  }
  return response;
}

/// JSON is slow, so a worker reads the request and writes the reply.
class JsonCaller {
 public:
  JsonCaller(const Router& router, const Services& services, const Sender& sender, Respond respond)
      : router_(router), services_(services), sender_(sender), respond_(std::move(respond)) {}

  void read(const std::string& json) const {
    const auto request = std::make_shared<pb::Request>();
    try {
      proto::fromJson(json, *request);
    } catch (const std::exception& fault) {
      return respond_(router_.refusal(fault));
    }
    services_.songThread.post([self = *this, request] { self.submit(std::move(*request)); });
  }

 private:
  void submit(pb::Request request) const {
    services_.dispatcher.submit(
        sender_, std::move(request), [self = *this](const pb::Reply& reply) {
          const auto write = [kept = std::make_shared<pb::Reply>(reply)] {
            return responseTo(*kept);
          };
          self.router_.onWorker(self.services_.songThread, write).answer(self.respond_);
        });
  }

  const Router& router_;
  const Services& services_;
  Sender sender_;
  Respond respond_;
};

}  // namespace

void addRequestRoute(Router& router, const Services& services, const BodyClaim::Total& arriving) {
  const auto open = [&router, &services, arriving](const Request& request, Right right) {
    const auto body = std::make_shared<JsonBody>(arriving);
    Exchange exchange;
    // Only editors have reason to send much.
    exchange.bodyLimit = right == Right::kEdit ? proto::kMaxFrameBytes : BodyClaim::kSmallBytes;
    exchange.take = [body](std::string_view part) {
      body->claim.resize(body->text.size() + part.size());
      body->text += part;
    };
    exchange.answer = [&router, &services, body,
                       sender = Sender{request.peer, right}](const Respond& respond) {
      const JsonCaller caller(router, services, sender, respond);
      services.songThread.offload([caller, body] { caller.read(body->text); });
    };
    return exchange;
  };
  router.add("POST", "/api/request", {Right::kFollow, open});
}

}  // namespace tactus::server::http
