// The script in tactus.maxpat. Its functions are the messages that the patch sends it.
// Arguments: the daemon's host and port, and our own port. Max's times are in milliseconds.
/* exported setup, poll, pong, command, anything */

var Link = require("tactus-link.js").Link;
var Walker = require("tactus-walker.js").Walker;

var DEFAULT_HOST = "127.0.0.1";
var DEFAULT_PORT = 9740;
var DEFAULT_REPLY_PORT = 9742;
var MS = 1000;
var LEAST_LATENCY_MS = -200;
var MOST_LATENCY_MS = 1000;
/**
 * What the link sends by itself. The replies are no news to the user.
 * @type {Atom[]}
 */
var UNASKED = ["/tactus/login", "/tactus/subscribe", "/tactus/unsubscribe", "/tactus/report"];
var OUTLET = { ticks: 0, phase: 1, messages: 2, udpsend: 3, udpreceive: 4 };

outlets = 5;

var link = new Link(
  {
    send: function (message) {
      outlet(OUTLET.udpsend, message);
    },
    state: function (state) {
      if (state === "freewheeling") {
        error("tactus: no answer from tactusd: carrying on alone until it is heard\n");
      }
      outlet(OUTLET.messages, ["state", state]);
    },
  },
  portOr(jsarguments[3], DEFAULT_REPLY_PORT)
);

var walker = new Walker({
  tick: function (beat, bar, delay) {
    outlet(OUTLET.ticks, [beat].concat(bar, delay * MS));
  },
  phase: function (from, to, length, bpm, delay) {
    outlet(OUTLET.phase, [from, to, length * MS, bpm, delay * MS]);
  },
  playing: function (isPlaying) {
    outlet(OUTLET.messages, ["playing", isPlaying ? 1 : 0]);
  },
});

/**
 * An argument that was left out comes as 0, or as "#2" if the abstraction is opened by itself.
 * @param {Atom | undefined} port
 * @param {number} fallback
 */
function portOr(port, fallback) {
  return typeof port === "number" && port > 0 ? port : fallback;
}

/**
 * @param {Atom | undefined} host
 * @param {Atom | undefined} port
 */
function aimAt(host, port) {
  var name = typeof host === "string" && host.charAt(0) !== "#" ? host : DEFAULT_HOST;
  outlet(OUTLET.udpsend, ["host", name]);
  outlet(OUTLET.udpsend, ["port", portOr(port, DEFAULT_PORT)]);
}

function setup() {
  outlet(OUTLET.udpreceive, ["port", link.replyPort]);
  aimAt(jsarguments[1], jsarguments[2]);
}

/** @param {number} time */
function poll(time) {
  link.poll(time / MS);
  if (link.followed) walker.advance(link.followed.horizon, link.followed.offset, time / MS);
}

/** A pong's values, then the time at which it arrived. */
function pong() {
  var values = arrayfromargs(arguments).map(Number);
  link.takePong(values.slice(0, -1), values[values.length - 1] / MS);
}

/** Whatever the user sends to the inlet. */
function command() {
  var words = arrayfromargs(arguments);
  switch (words[0]) {
    case "connect":
      outlet(OUTLET.udpsend, ["/tactus/unsubscribe", link.replyPort]);
      aimAt(words[1], words[2]);
      break;
    case "login":
      link.token = words[1];
      link.greet();
      break;
    case "latency":
      walker.latency =
        Math.max(LEAST_LATENCY_MS, Math.min(MOST_LATENCY_MS, Number(words[1]) || 0)) / MS;
      break;
    case "subdivide":
      walker.subdivision = Math.max(1, Math.floor(Number(words[1])) || 1);
      break;
    default:
      // The address has a second word if that is a symbol.
      var path = words.splice(0, typeof words[1] === "string" ? 2 : 1);
      words.unshift("/tactus/" + path.join("/"));
      outlet(OUTLET.udpsend, words);
  }
}

/** Whatever else the daemon sends. */
function anything() {
  var values = arrayfromargs(arguments);
  /** @type {Atom[]} */
  var path = messagename.split("/").slice(2);
  if (path[0] === "horizon") {
    link.takeHorizon(values.map(Number));
    return;
  }
  if (path[0] === "reply" && UNASKED.indexOf(values[0]) >= 0) return;
  if (path[0] === "error" || path[0] === "warning") error("tactus: " + values.join(" ") + "\n");
  outlet(OUTLET.messages, path.concat(values));
}
