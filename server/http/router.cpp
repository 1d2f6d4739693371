#include "server/http/router.hpp"

#include <tactus/tactus.pb.h>

#include "lib/song/names.hpp"
#include "proto/json.hpp"

namespace tactus::server::http {

void Router::add(const std::string& method, const std::string& path, Route route) {
  if (method == "GET") routes_[path]["HEAD"] = route;
  routes_[path][method] = std::move(route);
}

Exchange Router::open(const Request& request) const {
  const auto methods = routes_.find(request.path);
  if (methods == routes_.end()) {
    throw Error(ErrorCode::kNotFound,
                "there is nothing at " + quote(request.path) + "; docs/web.md lists the routes");
  }
  const auto found = methods->second.find(request.method);
  if (found == methods->second.end()) {
    std::string allowed;
    for (const auto& [method, route] : methods->second) {
      allowed.append(allowed.empty() ? "" : ", ").append(method);
    }
    throw StatusError(Status::kMethodNotAllowed, ErrorCode::kInvalid,
                      request.path + " takes only " + allowed, {{"Allow", allowed}});
  }
  const Route& route = found->second;
  if (!route.anySite) site_.check(request);
  const Right right = access_.rightOf(request.peer.address, request.token());
  if (right < route.needs) throw Access::refusal(route.needs, request.peer.address);
  return route.open(request, right);
}

Response Router::refusal(const std::exception& fault) const {
  const auto* error = dynamic_cast<const Error*>(&fault);
  const ErrorCode code = error != nullptr ? error->code() : ErrorCode::kUnavailable;
  metrics_.countRefusal(code);
  pb::Reply reply;
  reply.mutable_refusal()->set_code(toString(code));
  reply.mutable_refusal()->set_text(printable(fault.what()));
  Response response = Response::of(kJsonType, proto::toJson(reply) + "\n", statusOf(code));
  if (const auto* detailed = dynamic_cast<const StatusError*>(&fault)) {
    response.status = detailed->status;
    response.headers = detailed->headers;
  }
  return response;
}

Exchange Router::onWorker(Scheduler& workers, std::function<Response()> work) const {
  const auto attempt = [this, work = std::move(work)] {
    try {
      return work();
    } catch (const std::exception& fault) {
      return refusal(fault);
    }
  };
  return {[&workers, attempt](const Respond& respond) {
    workers.offload([attempt, respond] { respond(attempt()); });
  }};
}

Exchange answerWith(Response response) {
  return {[response = std::move(response)](const Respond& respond) { respond(response); }};
}

}  // namespace tactus::server::http
