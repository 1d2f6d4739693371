// The conversation with one daemon: probes, the subscription, and the newest horizon.

var Horizon = require("tactus-horizon.js").Horizon;
var Offset = require("tactus-offset.js").Offset;

/** In seconds. */
var LOCKING_INTERVAL = 0.02;
var LOCKED_INTERVAL = 0.1;
var SILENCE_LIMIT = 1.5;
var GREETING_INTERVAL = 1;
var REPORT_INTERVAL = 3;
var PROBES_REMEMBERED = 64;
/** Tags travel as float32. */
var TAG_LIMIT = 1e6;
var MICROSECONDS = 1e6;

/**
 * @typedef {InstanceType<typeof Horizon>} Heard
 * @typedef {InstanceType<typeof Offset>} Estimate
 * @typedef {object} Listener
 * @property {(message: Atom[]) => void} send
 * @property {(state: string) => void} state
 */

/**
 * @constructor
 * @param {Listener} listener
 * @param {number} replyPort udpsend cannot listen, so the daemon must be told where we do.
 */
function Link(listener, replyPort) {
  this.listener = listener;
  this.replyPort = replyPort;
  this.state = "";
  /** @type {Atom | undefined} */
  this.token = undefined;
  /** @type {Estimate | undefined} */
  this.offset = undefined;
  /** @type {Heard | undefined} */
  this.horizon = undefined;
  /**
   * What to play by. It outlives an outage, and the locking that may follow.
   * @type {{horizon: Heard, offset: Estimate} | undefined}
   */
  this.followed = undefined;
  /** @type {{tag: number, sent: number}[]} */
  this.probes = [];
  this.tag = 0;
  this.roundTrip = 0;
  this.probedAt = -Infinity;
  this.greetedAt = -Infinity;
  this.reportedAt = -Infinity;
  this.heardAt = -Infinity;
}

/**
 * Does whatever is due.
 * @param {number} now
 */
Link.prototype.poll = function (now) {
  if (this.state === "") {
    this.heardAt = now;
    this.enter("locking");
    this.greetAgain(now);
  }
  var interval = this.state === "locking" ? LOCKING_INTERVAL : LOCKED_INTERVAL;
  if (now - this.probedAt >= interval) this.probe(now);
  if (now - this.heardAt > SILENCE_LIMIT) {
    this.enter("freewheeling");
    this.greetAgain(now);
  }
  if (this.state === "locked" && now - this.reportedAt > REPORT_INTERVAL) this.report(now);
};

Link.prototype.greet = function () {
  if (this.token !== undefined) this.listener.send(["/tactus/login", this.token]);
  this.listener.send(["/tactus/subscribe", this.replyPort, "horizon+event"]);
};

/** @param {number} now */
Link.prototype.greetAgain = function (now) {
  if (now - this.greetedAt < GREETING_INTERVAL) return;
  this.greetedAt = now;
  this.greet();
};

/** @param {number} now */
Link.prototype.probe = function (now) {
  this.probedAt = now;
  this.tag = (this.tag + 1) % TAG_LIMIT;
  this.probes[this.tag % PROBES_REMEMBERED] = { tag: this.tag, sent: now };
  this.listener.send(["/tactus/ping", this.tag, this.replyPort]);
};

/** @param {number} now */
Link.prototype.report = function (now) {
  var bound = this.offset ? this.offset.errorBound() * MICROSECONDS : 0;
  this.reportedAt = now;
  this.listener.send([
    "/tactus/report",
    "Max",
    this.state,
    this.roundTrip * MICROSECONDS,
    0,
    bound,
  ]);
};

/**
 * @param {number[]} values Tag, clock, seconds, fraction, held and subscribed.
 * @param {number} now When it arrived.
 */
Link.prototype.takePong = function (values, now) {
  var probe = this.probes[values[0] % PROBES_REMEMBERED];
  if (!probe || probe.tag !== values[0]) return;
  var arrived = values[2] + values[3];
  var least = arrived + values[4] - now;
  var most = arrived - probe.sent;
  this.roundTrip = most - least;
  this.heardAt = now;
  if (values[5] === 0) this.greetAgain(now);

  if (!this.offset || this.offset.clockId !== values[1] || !this.offset.explains(least, most)) {
    this.offset = new Offset(values[1]);
    this.enter("locking");
  }
  var wasLocked = this.offset.isLocked;
  this.offset.add(least, most, now);
  if (!wasLocked) this.follow();
};

/** @param {number[]} values */
Link.prototype.takeHorizon = function (values) {
  var next = new Horizon(values);
  var last = this.horizon;
  if (last && last.clockId === next.clockId && last.made >= next.made) return;
  this.horizon = next;
  this.follow();
};

Link.prototype.follow = function () {
  if (!this.offset || !this.offset.isLocked) return;
  if (!this.horizon || this.horizon.clockId !== this.offset.clockId) return;
  this.followed = { horizon: this.horizon, offset: this.offset };
  this.enter("locked");
};

/** @param {string} state */
Link.prototype.enter = function (state) {
  if (state === this.state) return;
  this.state = state;
  this.listener.state(state);
};

exports.Link = Link;
