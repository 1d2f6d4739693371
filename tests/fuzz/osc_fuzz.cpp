// Any packet gives commands or a refusal.

#include <cstdint>
#include <cstdlib>

#include "proto/command_table.hpp"
#include "proto/osc.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tactus;
  try {
    for (const auto& message : osc::decode({reinterpret_cast<const char*>(data), size}).messages) {
      // Chosen by length, since a random address would hardly ever be a command's.
      const auto& spec = proto::commandTable()[size % proto::commandTable().size()];
      const pb::Command command = proto::makeCommand(spec, message.arguments);
      if (!pb::Command().ParseFromString(command.SerializeAsString())) std::abort();
      proto::specAt(message.address);
    }
  } catch (const Error&) {
  }
  return 0;
}
