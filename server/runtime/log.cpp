#include "server/runtime/log.hpp"

#include <spdlog/async.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "lib/song/names.hpp"

namespace tactus::server::log {
namespace {

void write(spdlog::level::level_enum level, std::string_view line) {
  auto* logger = spdlog::default_logger_raw();
  if (logger != nullptr && logger->should_log(level)) logger->log(level, printable(line));
}

}  // namespace

void start(const std::string& level) {
  constexpr std::size_t kQueuedLines = 1024;
  spdlog::init_thread_pool(kQueuedLines, 1);
  spdlog::set_default_logger(
      spdlog::create_async_nb<spdlog::sinks::stderr_color_sink_mt>("tactusd"));
  spdlog::set_pattern("%Y-%m-%d %T.%e %^%l%$ %v");
  spdlog::set_level(spdlog::level::from_str(level));
}

void finish() {
  // Held until its thread is joined, as ThreadSanitizer cannot see the library's own counting.
  const auto logger = spdlog::default_logger();
  spdlog::shutdown();
}

void debug(std::string_view line) { write(spdlog::level::debug, line); }
void info(std::string_view line) { write(spdlog::level::info, line); }
void warn(std::string_view line) { write(spdlog::level::warn, line); }
void error(std::string_view line) { write(spdlog::level::err, line); }

}  // namespace tactus::server::log
