#include <tactus/client.hpp>

int main() {
  try {
    const tactus::Client client({.server = "localhost:no-port"});
  } catch (const tactus::Error&) {
    return 0;
  }
  return 1;
}
