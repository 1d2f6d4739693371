#pragma once

#include <functional>
#include <map>

#include "proto/command_table.hpp"
#include "server/core/transaction.hpp"

namespace tactus::server {

/// What each command does.
class Handlers {
 public:
  /// `handler` takes the Transaction, and then the command's arguments if it has any.
  template <typename Handler>
  void on(pb::Command::KindCase kind, Handler handler) {
    add(kind, std::function(std::move(handler)));
  }

  bool has(pb::Command::KindCase kind) const { return handlers_.contains(kind); }

  /// Checks the sender's right and the numbers first. Throws Error or Awaiting.
  void run(Transaction& transaction, const pb::Command& command) const;

 private:
  using Erased = std::function<void(Transaction&, const google::protobuf::Message&)>;

  template <typename Arguments>
  void add(int kind, std::function<void(Transaction&, const Arguments&)> handler) {
    insert(kind, *Arguments::descriptor(),
           [handler](Transaction& transaction, const auto& message) {
             handler(transaction, static_cast<const Arguments&>(message));
           });
  }

  void add(int kind, const std::function<void(Transaction&)>& handler);
  /// Throws std::logic_error unless the schema gives the command those `arguments`.
  void insert(int kind, const google::protobuf::Descriptor& arguments, Erased handler);

  std::map<int, Erased> handlers_;
};

}  // namespace tactus::server
