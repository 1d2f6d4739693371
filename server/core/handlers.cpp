#include "server/core/handlers.hpp"

namespace tactus::server {

void Handlers::run(Transaction& transaction, const pb::Command& command) const {
  const proto::CommandSpec& spec = proto::specOf(command);
  const Sender& sender = transaction.sender();
  const Right needed = spec.info->kind() == pb::CommandInfo::ASK ? Right::kFollow : Right::kEdit;
  if (sender.right < needed) throw Access::refusal(needed, sender.endpoint.address);
  if (spec.info->carrier() == pb::CommandInfo::OSC && !sender.route) {
    throw Error(ErrorCode::kInvalid, "`" + spec.words() + "` must be sent over OSC");
  }
  const auto handler = handlers_.find(command.kind_case());
  if (handler == handlers_.end()) {
    throw Error(ErrorCode::kUnavailable, "this tactusd was built without `" + spec.words() + "`");
  }
  proto::checkNumbers(command);
  transaction.run(&command, [&] { handler->second(transaction, proto::argumentsOf(command)); });
}

void Handlers::add(int kind, const std::function<void(Transaction&)>& handler) {
  insert(kind, *pb::Nothing::descriptor(),
         [handler](Transaction& transaction, const auto&) { handler(transaction); });
}

void Handlers::insert(int kind, const google::protobuf::Descriptor& arguments, Erased handler) {
  const auto& field = *pb::Command::descriptor()->FindFieldByNumber(kind);
  if (field.message_type() != &arguments) {
    throw std::logic_error(field.name() + " does not take " + arguments.name());
  }
  handlers_[kind] = std::move(handler);
}

}  // namespace tactus::server
