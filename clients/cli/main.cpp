#include <iostream>

#include "clients/cli/tools.hpp"
#include "lib/song/names.hpp"

int main(int argc, char** argv) {
  using namespace tactus;
  try {
    const int status = cli::run(cli::Invocation::parse({argv + 1, argv + argc}));
    if (std::cout.flush()) return status;
    std::cerr << "tactus: cannot write to standard output\n";
  } catch (const std::exception& fault) {
    std::cerr << "tactus: " << printableLines(fault.what()) << '\n';
  }
  return 1;
}
