// Whatever a stream holds, a replica takes it or refuses it, and can still be read.

#include <cstdint>

#include <tactus/error.hpp>
#include <tactus/horizon_fit.hpp>
#include <tactus/tactus.pb.h>

#include "proto/framing.hpp"
#include "proto/replica.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tactus;
  google::protobuf::SetLogHandler(nullptr);
  proto::FrameReader reader;
  reader.append({reinterpret_cast<const char*>(data), size});
  proto::Replica replica;
  try {
    while (const auto frame = reader.next()) {
      pb::ServerMessage message;
      proto::parse(*frame, message);
      if (message.has_snapshot()) replica = proto::Replica::from(message.snapshot());
      message.mutable_update()->set_revision(replica.revision + 1);
      replica.apply(message.update());
      fitHorizon(replica.timeline, ServerTime());
    }
  } catch (const Error&) {
  }
  return 0;
}
