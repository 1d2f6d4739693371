#include <type_traits>

#include <tactus/client.hpp>
#include <tactus/limits.hpp>

#include "clients/cpp/dispatcher.hpp"
#include "proto/command_table.hpp"
#include "proto/connection.hpp"
#include "proto/rows.hpp"

namespace tactus {
namespace {

std::vector<Client::Value> toValues(const proto::Atoms& atoms) {
  const auto toValue = [](const auto& atom) -> Client::Value {
    if constexpr (std::is_arithmetic_v<std::decay_t<decltype(atom)>>) {
      return static_cast<double>(atom);
    } else {
      return atom;
    }
  };
  std::vector<Client::Value> values;
  for (const proto::Atom& atom : atoms) values.push_back(std::visit(toValue, atom));
  return values;
}

Client::State toState(LockState state) {
  if (state == LockState::kLocking) return Client::State::kLocking;
  return state == LockState::kLocked ? Client::State::kLocked : Client::State::kFreewheeling;
}

template <typename Signature>
std::function<Signature> required(std::function<Signature> callback) {
  if (!callback) throw Error(ErrorCode::kInvalid, "the callback is empty; pass a function");
  return callback;
}

}  // namespace

struct Client::Parts {
  explicit Parts(const Options& options)
      : session({.server = options.server, .token = options.token, .name = options.name},
                {[this](const auto& state, const pb::Update* update) { onState(*state, update); },
                 [this](const std::string& text, bool isWarning) {
                   dispatcher.announce(text, isWarning);
                 },
                 [this](const SessionView& view) {
                   mapping = view.mapping;
                   dispatcher.setView(view);
                 }}) {}

  void onState(const FollowedState& state, const pb::Update* update) {
    if (update == nullptr) dispatcher.restartCues();
    if (!dispatcher.wantsChanges()) return;
    const LocalTime effective = mapping.toLocal(state.effective);
    if (update == nullptr) {
      return dispatcher.announce({state.revision, effective, "snapshot", "change", {}});
    }
    for (const pb::Change& change : update->changes()) {
      const proto::FlatChange flat = proto::flattenChange(change);
      dispatcher.announce(
          {state.revision, effective, flat.kind, flat.action, toValues(flat.values)});
    }
  }

  Error whyNotReady() const {
    return session.problem().value_or(
        Error(ErrorCode::kUnavailable, "the client is not ready yet; call waitUntilReady()"));
  }

  std::shared_ptr<const FollowedState> readyState() const {
    if (auto state = session.view()->state) return state;
    throw whyNotReady();
  }

  const MeterMap commonTime;
  ClockMapping mapping;  ///< For the session's thread.
  Dispatcher dispatcher;
  Session session;
};

Client::Client(const Options& options) : parts_(std::make_unique<Parts>(options)) {}

Client::Client() : Client(Options()) {}

// A running callback may still use the session, and the session the dispatcher.
Client::~Client() { parts_->dispatcher.stop(); }

void Client::waitUntilReady(Nanoseconds timeout) const {
  const auto refused = [this] {
    const std::optional<Error> problem = parts_->session.problem();
    return problem && problem->code() != ErrorCode::kUnavailable;
  };
  if (parts_->dispatcher.awaitState(timeout, refused)) return;
  throw parts_->session.problem().value_or(
      Error(ErrorCode::kUnavailable, "tactusd did not answer in time; check the network"));
}

LocalTime Client::now() noexcept {
  return LocalTime(std::chrono::steady_clock::now().time_since_epoch());
}

std::optional<Position> Client::positionAt(LocalTime time) const noexcept {
  const auto view = parts_->session.view();
  if (!view->state) return std::nullopt;
  return view->state->timeline.positionAt(view->mapping.toServer(time));
}

std::optional<LocalTime> Client::timeAt(Beats beat, LocalTime from) const noexcept {
  const auto view = parts_->session.view();
  if (!view->state) return std::nullopt;
  const auto time = view->state->timeline.nextTimeAt(beat, view->mapping.toServer(from));
  return time ? std::optional(view->mapping.toLocal(*time)) : std::nullopt;
}

BarPosition Client::barAt(Beats beat) const noexcept {
  const auto view = parts_->session.view();
  return (view->state ? view->state->song.meters : parts_->commonTime).barAt(beat);
}

Client::Quality Client::quality() const noexcept {
  const auto view = parts_->session.view();
  const ClockQuality& clock = view->quality;
  return {toState(clock.state), view->connected, clock.roundTrip, clock.driftPpm, clock.errorBound};
}

TempoMap Client::tempoMap() const { return parts_->readyState()->song.tempo; }

WarpMap Client::warpMap(const std::string& clip) const {
  return parts_->readyState()->song.clip(clip).positions();
}

Client::CallbackId Client::at(Beats beat, std::function<void(const Cue&)> callback,
                              Nanoseconds lead) {
  checkBeat(beat);
  return parts_->dispatcher.addCue(TickCursor::atBeat(beat, {}), false, lead,
                                   required(std::move(callback)));
}

Client::CallbackId Client::every(Beats interval, std::function<void(const Cue&)> callback,
                                 Nanoseconds lead) {
  return parts_->dispatcher.addCue(TickCursor(interval, {}), true, lead,
                                   required(std::move(callback)));
}

Client::CallbackId Client::onChange(std::function<void(const Change&)> callback) {
  return parts_->dispatcher.addChangeListener(required(std::move(callback)));
}

Client::CallbackId Client::onNotice(std::function<void(const std::string&, bool)> callback) {
  return parts_->dispatcher.addNoticeListener(required(std::move(callback)));
}

void Client::cancel(CallbackId id) { parts_->dispatcher.cancel(id); }

Client::Reply Client::send(const std::vector<std::string>& words, Nanoseconds timeout) {
  pb::Request request;
  *request.add_commands() = proto::parseWords(words);
  const pb::Reply answer = parts_->session.request(std::move(request), timeout).get();
  proto::throwIfRefused(answer);
  Reply reply{{}, answer.revision(), {answer.warnings().begin(), answer.warnings().end()}};
  for (const pb::Result& result : answer.results()) {
    for (const proto::Atoms& row : proto::rowsOf(result)) reply.rows.push_back(toValues(row));
  }
  return reply;
}

}  // namespace tactus
