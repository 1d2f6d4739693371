#include "server/http/routes.hpp"

namespace tactus::server::http {
namespace {

constexpr double kPerMillion = 1e-6;

/// Prometheus's text format.
class Exposition {
 public:
  /// Starts a family. The samples that follow belong to it.
  Exposition& family(const std::string& name, const std::string& type, const std::string& help) {
    name_ = "tactus_" + name;
    text_ += "# HELP " + name_ + " " + help + "\n# TYPE " + name_ + " " + type + "\n";
    return *this;
  }

  void sample(double value, const Fields& labels = {}, const std::string& suffix = "") {
    text_ += name_ + suffix;
    const char* separator = "{";
    for (const auto& [label, content] : labels) {
      text_.append(std::exchange(separator, ",")).append(label).append("=");
      appendQuoted(content);
    }
    text_.append(labels.empty() ? " " : "} ").append(decimal(value)).append("\n");
  }

  void count(std::uint64_t value, const Fields& labels = {}, const std::string& suffix = "") {
    sample(static_cast<double>(value), labels, suffix);
  }

  void histogram(const Histogram& durations) {
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < durations.counts.size(); ++i) {
      total += durations.counts[i];
      const bool bounded = i < Histogram::kBounds.size();
      count(total, {{"le", bounded ? decimal(Histogram::kBounds[i]) : "+Inf"}}, "_bucket");
    }
    sample(toSeconds(Nanoseconds(durations.totalNanoseconds.load())), {}, "_sum");
    count(total, {}, "_count");
  }

  const std::string& text() const { return text_; }

 private:
  void appendQuoted(const std::string& content) {
    text_ += '"';
    for (const char letter : content) {
      if (letter == '"' || letter == '\\' || letter == '\n') text_ += '\\';
      text_ += letter == '\n' ? 'n' : letter;
    }
    text_ += '"';
  }

  std::string name_;
  std::string text_;
};

void exposeCounts(Exposition& out, const Metrics& metrics) {
  out.family("connections", "gauge", "Open TCP and WebSocket connections.")
      .count(metrics.connections);
  out.family("subscriptions", "gauge", "OSC subscriptions.").count(metrics.subscriptions);
  out.family("requests_total", "counter", "Requests, over every protocol.").count(metrics.requests);
  out.family("refusals_total", "counter", "Refusals, by their code.");
  for (std::size_t code = 0; code < metrics.refusals.size(); ++code) {
    out.count(metrics.refusals[code], {{"code", toString(static_cast<ErrorCode>(code))}});
  }
  out.family("xruns_total", "counter", "Xruns of the daemon's own output.").count(metrics.xruns);
  out.family("tick_lateness_seconds", "histogram", "How late each tick was sent.")
      .histogram(metrics.tickLateness);
  out.family("commit_seconds", "histogram", "How long each write to the store took.")
      .histogram(metrics.commitTime);
}

void exposeFollowers(Exposition& out, const pb::Followers& list) {
  using Row = pb::Followers::Row;
  std::map<std::string, std::uint64_t> states{
      {"locking", 0}, {"locked", 0}, {"freewheeling", 0}, {"silent", 0}};
  // A follower that both probes and reports is listed twice, but a series may appear only once.
  std::map<Fields, const Row*> rows;
  for (const Row& row : list.followers()) {
    ++states[row.state()];
    rows[{{"name", row.name()}, {"address", row.address()}}] = &row;
  }
  out.family("followers", "gauge", "Followers, by their state.");
  for (const auto& [state, count] : states) out.count(count, {{"state", state}});

  const auto each = [&](const char* name, const char* help, double (Row::*millionths)() const) {
    out.family(name, "gauge", help);
    for (const auto& [labels, row] : rows) out.sample((row->*millionths)() * kPerMillion, labels);
  };
  each("follower_error_bound_seconds", "A follower's bound on its sync error.",
       &Row::error_bound_us);
  each("follower_round_trip_seconds", "A follower's round trip.", &Row::round_trip_us);
  each("follower_drift_ratio", "How a follower's clock drifts.", &Row::drift_ppm);
  out.family("follower_xruns_total", "counter", "Xruns of a follower's output.");
  for (const auto& [labels, row] : rows) out.count(row->xruns(), labels);
}

Exchange openMetrics(const Router& router, const Services& services) {
  const auto work = [&services, revision = services.conductor.state().revision] {
    Exposition out;
    out.family("revision", "gauge", "The song's revision.").count(revision);
    exposeCounts(out, services.metrics);
    exposeFollowers(out, services.followers.list(services.songThread.now()));
    return Response::of("text/plain; version=0.0.4; charset=utf-8", out.text());
  };
  return router.onWorker(services.songThread, work);
}

}  // namespace

void addMonitoringRoutes(Router& router, const Services& services) {
  // It is answered on the song's thread, so an answer shows that commands are being served.
  const auto health = [](const Request&, Right) {
    return answerWith(Response::of("text/plain", "ok\n"));
  };
  const auto metrics = [&](const Request&, Right) { return openMetrics(router, services); };
  router.add("GET", "/healthz", {.needs = Right::kNone, .open = health, .anySite = true});
  router.add("GET", "/metrics", {Right::kFollow, metrics});
}

}  // namespace tactus::server::http
