#include "server/core/dispatcher.hpp"

#include <algorithm>

#include "server/core/song_limits.hpp"
#include "server/runtime/log.hpp"

namespace tactus::server {
namespace {

template <typename Test>
bool allCommands(const pb::Request& request, Test test) {
  return std::all_of(
      request.commands().begin(), request.commands().end(), [&](const auto& command) {
        return command.kind_case() != pb::Command::KIND_NOT_SET && test(proto::specOf(command));
      });
}

bool onlyAsks(const pb::Request& request) {
  return allCommands(request, [](auto& spec) { return spec.info->kind() == pb::CommandInfo::ASK; });
}

/// A tempo fader must not stall behind a file that is loading. A client with an id keeps strict
/// order, which its receipts rely on.
bool mayOvertake(const Sender& sender, const pb::Request& request) {
  return sender.clientId == 0 &&
         allCommands(request, [](auto& spec) { return spec.words().starts_with("tempo "); });
}

/// Call it inside a catch block.
Error currentError() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorCode::kUnavailable, "the daemon is out of memory; send less at once"};
  } catch (const std::exception& fault) {
    log::error(std::string("internal fault: ") + fault.what());
    return {ErrorCode::kUnavailable, std::string("internal fault: ") + fault.what()};
  }
}

}  // namespace

void Dispatcher::submit(const Sender& sender, pb::Request request, Respond respond) {
  ++metrics_.requests;
  const bool overtakes = mayOvertake(sender, request);
  if (waiting_ >= kMaxWaiting && !overtakes) {
    return respond(refusal(request.id(), {ErrorCode::kUnavailable,
                                          "too many requests are waiting; send them more slowly"}));
  }
  if (sender.right == Right::kEdit && !onlyAsks(request)) {
    respond = receipts_.claim({sender.clientId, request.id()}, std::move(respond));
    if (!respond) return;
  }

  ++waiting_;
  Job job{sender, std::move(request), [this, respond = std::move(respond)](const pb::Reply& reply) {
            --waiting_;
            respond(reply);
          }};
  const bool queued = lanes_.contains(sender.endpoint) && !overtakes;
  if (queued || !attempt(job)) lanes_[sender.endpoint].push_back(std::move(job));
}

pb::Reply Dispatcher::refusal(std::uint64_t id, const Error& error) {
  metrics_.countRefusal(error.code());
  log::debug(std::string("refused: ") + error.what());
  pb::Reply reply;
  reply.set_id(id);
  reply.set_revision(conductor_.state().revision);
  reply.mutable_refusal()->set_code(toString(error.code()));
  reply.mutable_refusal()->set_text(printable(error.what()));
  return reply;
}

bool Dispatcher::attempt(Job& job) {
  try {
    execute(job);
  } catch (Awaiting& awaiting) {
    startWork(job.sender.endpoint, std::move(awaiting));
    return false;
  } catch (const std::exception&) {
    job.respond(refusal(job.request.id(), currentError()));
  }
  return true;
}

void Dispatcher::execute(Job& job) {
  const auto& commands = job.request.commands();
  checkCount(commands.size(), kMaxCommands, "commands in one request");
  Transaction transaction(conductor_.state(), job.sender, scheduler_.now(), job.memo);
  for (int index = 0; index < commands.size(); ++index) {
    if (scheduler_.now() - transaction.now() > kMaxRunTime) {
      throw Error(ErrorCode::kRange, "the request takes too long; send fewer commands at once");
    }
    try {
      handlers_.run(transaction, commands[index]);
    } catch (const Error& error) {
      if (commands.size() == 1 || commands[index].kind_case() == pb::Command::KIND_NOT_SET) throw;
      throw Error(error.code(), proto::specOf(commands[index]).words() + ": " + error.what());
    }
  }

  const auto reply = std::make_shared<pb::Reply>(transaction.takeReply());
  reply->set_id(job.request.id());
  conductor_.commit(transaction, {job.sender.clientId, job.request.id()},
                    [this, reply, respond = job.respond](auto revision, const auto& fault) {
                      if (fault) return respond(refusal(reply->id(), *fault));
                      reply->set_revision(revision);
                      respond(*reply);
                    });
}

void Dispatcher::startWork(const Endpoint& lane, Awaiting awaiting) {
  scheduler_.offload([this, lane, awaiting = std::move(awaiting)]() mutable {
    std::any result;
    try {
      result = awaiting.work();
    } catch (const std::exception&) {
      result = currentError();
    }
    scheduler_.post(
        [this, lane, key = std::move(awaiting.key), result = std::move(result)]() mutable {
          lanes_.at(lane).front().memo[key] = std::move(result);
          resume(lane);
        });
  });
}

void Dispatcher::resume(const Endpoint& lane) {
  auto& jobs = lanes_.at(lane);
  if (!attempt(jobs.front())) return;
  jobs.pop_front();
  if (jobs.empty()) {
    lanes_.erase(lane);
  } else {
    scheduler_.post([this, lane] { resume(lane); });
  }
}

}  // namespace tactus::server
