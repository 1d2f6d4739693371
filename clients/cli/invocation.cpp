#include "clients/cli/invocation.hpp"

#include <cstdlib>
#include <iostream>

#include <tactus/error.hpp>

#include "lib/song/names.hpp"
#include "proto/command_table.hpp"

namespace tactus::cli {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

Invocation Invocation::parse(std::vector<std::string> arguments) {
  Invocation result;
  std::string server = variable("TACTUS_SERVER");
  result.token = variable("TACTUS_TOKEN");
  for (auto each = arguments.begin(); each != arguments.end(); ++each) {
    const std::size_t equals = each->find('=');
    const std::string flag = each->substr(0, equals);
    const auto value = [&] {
      if (equals != std::string::npos) return each->substr(equals + 1);
      if (++each == arguments.end()) throw Error(ErrorCode::kInvalid, flag + " needs a value");
      return *each;
    };
    if (*each == "--") {
      result.words.insert(result.words.end(), each + 1, arguments.end());
      break;
    }
    if (flag == "--server") {
      server = value();
    } else if (flag == "--token") {
      result.token = value();
    } else if (flag == "--expect") {
      result.expectedRevision = value();
    } else if (*each == "--json") {
      result.json = true;
    } else if (*each == "--help" || *each == "-h") {
      result.words.insert(result.words.begin(), "help");
    } else {
      result.words.push_back(*each);
    }
  }
  if (!server.empty()) result.server = HostPort::parse(server, proto::kDefaultPort);
  if (!isUtf8(result.token)) throw Error(ErrorCode::kInvalid, "the token must be UTF-8");
  return result;
}

proto::Connection Invocation::connect() const {
  pb::Hello hello;
  hello.set_token(token);
  return {server, hello};
}

pb::Result Invocation::send(proto::Connection& connection, pb::Command command) const {
  // The daemon would cut a large edit off unread, and its refusal could be lost with it.
  if (!connection.welcome().may_edit() &&
      proto::specOf(command).info->carrier() == pb::CommandInfo::STREAM &&
      proto::specOf(command).info->kind() != pb::CommandInfo::ASK) {
    throw Error(
        ErrorCode::kDenied,
        "this host may not edit; add it to the daemon's access.edit (--edit), or give the --token");
  }
  std::vector<pb::Command> commands;
  if (expectedRevision) {
    commands.push_back(proto::parseWords(std::vector<std::string>{"expect", *expectedRevision}));
  }
  commands.push_back(std::move(command));
  pb::Reply reply = connection.request(std::move(commands));
  for (const auto& warning : reply.warnings())
    std::cerr << "warning: " << printable(warning) << '\n';
  return reply.results().empty() ? pb::Result() : std::move(*reply.mutable_results()->rbegin());
}

}  // namespace tactus::cli
