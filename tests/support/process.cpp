#include "tests/support/process.hpp"

#include <stdexcept>
#include <thread>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace tactus::test {

bool eventually(const std::function<bool()>& condition, std::chrono::milliseconds timeout) {
  const auto deadline = std::chrono::steady_clock::now() + timeout;
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(3));
  }
  return true;
}

Process::Process(const Arguments& command, const Environment& environment) {
  // Everything is made ready first: a threaded parent's child may not allocate.
  Arguments words{"/usr/bin/env"};
  for (const auto& [name, value] : environment) words.emplace_back(name).append("=").append(value);
  words.insert(words.end(), command.begin(), command.end());
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (auto& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  const int streams[] = {open("/dev/null", O_RDONLY | O_CLOEXEC),
                         open((logs_ / "out").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600),
                         open((logs_ / "err").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600)};

  pid_ = fork();
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int stream = 0; stream < 3; ++stream) dup2(streams[stream], stream);
    execv(argv[0], argv.data());
    _exit(127);
  }
  for (const int stream : streams) close(stream);
  if (pid_ < 0) throw std::runtime_error("cannot start " + command.front());
}

Process::~Process() { stop(); }

bool Process::running() {
  int status = 0;
  if (status_ < 0 && waitpid(pid_, &status, WNOHANG) == pid_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return status_ < 0;
}

int Process::wait(std::chrono::milliseconds timeout) {
  while (!eventually([this] { return !running(); }, timeout)) kill(pid_, SIGKILL);
  return status_;
}

int Process::stop(int signal) {
  if (running()) kill(pid_, signal);
  return wait();
}

Finished run(const Arguments& command, const Environment& environment,
             std::chrono::milliseconds timeout) {
  Process process(command, environment);
  const int status = process.wait(timeout);
  return {status, process.out(), process.err()};
}

}  // namespace tactus::test
