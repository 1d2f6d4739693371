#include "clients/cpp/request_queue.hpp"

#include <algorithm>

#include "proto/framing.hpp"

namespace tactus {

RequestQueue::~RequestQueue() {
  refuseAll(Error(ErrorCode::kUnavailable, "the client closed before tactusd answered"));
}

void RequestQueue::add(pb::Request request, LocalTime deadline, std::promise<pb::Reply> promise) {
  request.set_id(++lastId_);
  pb::ClientMessage message;
  *message.mutable_request() = std::move(request);
  const auto entry = pending_.emplace(lastId_, Pending{{}, deadline, std::move(promise)}).first;
  try {
    entry->second.frame = proto::frame(message);
  } catch (const Error& error) {
    refuse(entry, error);
  }
}

void RequestQueue::answer(const pb::Reply& reply) {
  if (auto entry = pending_.extract(reply.id())) entry.mapped().promise.set_value(reply);
}

void RequestQueue::flush(std::uint64_t run, const std::function<void(const std::string&)>& send) {
  for (auto entry = pending_.upper_bound(flushedId_); entry != pending_.end();) {
    Pending& request = entry->second;
    // A new run does not know what the old one applied, so a retry could be applied twice.
    if (request.sentToRun != 0 && request.sentToRun != run) {
      entry = refuse(entry, Error(ErrorCode::kUnavailable,
                                  "tactusd restarted before it answered; see whether the command "
                                  "took effect before you send it again"));
      continue;
    }
    request.sentToRun = run;
    send(request.frame);
    ++entry;
  }
  flushedId_ = lastId_;
}

LocalTime RequestQueue::expire(LocalTime now, const std::string& cause) {
  LocalTime next = LocalTime::max();
  for (auto entry = pending_.begin(); entry != pending_.end();) {
    if (entry->second.deadline > now) {
      next = std::min(next, entry++->second.deadline);
      continue;
    }
    const char* fate = entry->second.sentToRun == 0
                           ? "the command was not sent: "
                           : "the command was sent, and may yet take effect: ";
    entry = refuse(entry, Error(ErrorCode::kUnavailable, fate + cause));
  }
  return next;
}

void RequestQueue::refuseAll(const Error& error) {
  while (!pending_.empty()) refuse(pending_.begin(), error);
}

RequestQueue::Entries::iterator RequestQueue::refuse(Entries::iterator entry, const Error& error) {
  pb::Reply reply;
  reply.set_id(entry->first);
  reply.mutable_refusal()->set_code(toString(error.code()));
  reply.mutable_refusal()->set_text(error.what());
  entry->second.promise.set_value(std::move(reply));
  return pending_.erase(entry);
}

}  // namespace tactus
