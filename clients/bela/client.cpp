#include "clients/bela/client.hpp"

#include <utility>

namespace tactus {
namespace bela {

Client::Client(const Settings& settings, Card card, Notices::Print print)
    : engine_(settings, card.rate),
      tap_(card.rate),
      follower_(settings, card, std::move(print), engine_, commands_) {}

Client::~Client() {
  stopping_ = true;
  if (thread_.joinable()) thread_.join();
}

void Client::start() {
  thread_ = std::thread([this] {
    while (!stopping_) follow();
  });
}

}  // namespace bela
}  // namespace tactus
