#pragma once

#include <chrono>
#include <csignal>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <sys/types.h>

#include "tests/support/files.hpp"

namespace tactus::test {

using Arguments = std::vector<std::string>;
using Environment = std::map<std::string, std::string>;

/// Long enough for a busy machine; a passing test never waits it out.
inline constexpr std::chrono::seconds kPatience{30};

/// Polls until `condition` holds. False if it never does.
bool eventually(const std::function<bool()>& condition,
                std::chrono::milliseconds timeout = kPatience);

/// A child process, ended when this goes or when the test dies.
class Process {
 public:
  /// `environment` is added to our own.
  explicit Process(const Arguments& command, const Environment& environment = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t pid() const { return pid_; }
  bool running();
  /// The exit status, or 128 plus the signal. Kills the child if it outlasts `timeout`.
  int wait(std::chrono::milliseconds timeout = kPatience);
  int stop(int signal = SIGTERM);
  /// What the child has written so far.
  std::string out() const { return readFile(logs_ / "out"); }
  std::string err() const { return readFile(logs_ / "err"); }

 private:
  TempDir logs_;
  pid_t pid_ = 0;
  int status_ = -1;
};

struct Finished {
  int status;
  std::string out;
  std::string err;
};

Finished run(const Arguments& command, const Environment& environment = {},
             std::chrono::milliseconds timeout = kPatience);

}  // namespace tactus::test
