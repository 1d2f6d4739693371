// Turns the horizon into ticks and a phase. Max runs scripts at low priority and at no exact time,
// so the walker keeps a little ahead, and says how long the patch must hold each thing back.

/** In seconds, as all these are. Within the daemon's look-ahead, or changes would overtake us. */
var AHEAD = 0.05;
var LONGEST_STEP = 0.01;
var SHORTEST_STEP = 50e-6;
/** Until this near, a tick is approached by halves, in case the tempo is rising steeply. */
var LAST_APPROACH = 0.002;
var ON_THE_TICK = 100e-6;
/** A tick further behind a locate than this is left out. */
var TOO_LATE = 0.05;
/** Ticks missed in a stall are given late, or after a longer one not at all. */
var LONGEST_STALL = 0.25;
/** Two horizons may disagree by less than this without the song having jumped. */
var SMALLEST_JUMP = 0.02;

/**
 * @typedef {InstanceType<typeof import("./tactus-horizon.js").Horizon>} Horizon
 * @typedef {InstanceType<typeof import("./tactus-offset.js").Offset>} Offset
 * @typedef {import("./tactus-horizon.js").Position} Position
 * @typedef {object} Listener
 * @property {(beat: number, bar: number[], delay: number) => void} tick
 * @property {(from: number, to: number, length: number, bpm: number, delay: number) => void} phase
 * @property {(isPlaying: boolean) => void} playing
 */

/**
 * @constructor
 * @param {Listener} listener
 */
function Walker(listener) {
  this.listener = listener;
  this.latency = 0;
  this.subdivision = 1;
  this.cursor = -Infinity;
  this.lastBeat = -Infinity;
  this.lastTick = NaN;
  /** @type {boolean | undefined} */
  this.wasPlaying = undefined;
}

/**
 * @param {Horizon} horizon
 * @param {Offset} offset
 * @param {number} now
 */
Walker.prototype.advance = function (horizon, offset, now) {
  if (this.cursor < now - LONGEST_STALL) this.cursor = now;
  while (this.cursor < now + AHEAD) {
    var position = horizon.positionAt(this.cursor + offset.at(this.cursor) + this.latency);
    this.cursor += this.step(horizon, position, Math.max(0, this.cursor - now));
  }
};

/**
 * Gives out one step, which ends no later than the next tick or piece, and returns its length.
 * @param {Horizon} horizon
 * @param {Position} position
 * @param {number} delay
 */
Walker.prototype.step = function (horizon, position, delay) {
  var beat = position.beat;
  var slope = position.slope;
  var count = Math.floor((beat + slope * ON_THE_TICK) * this.subdivision);
  var tick = count / this.subdivision;
  var untilTick = slope > 0 ? ((count + 1) / this.subdivision - beat) / slope : Infinity;
  var approach = Math.max(untilTick / 2, Math.min(untilTick, LAST_APPROACH));
  var length = Math.max(SHORTEST_STEP, Math.min(LONGEST_STEP, approach, position.smoothFor));
  var phase = Math.max(0, beat - Math.floor(tick));

  this.notice(position);
  this.listener.phase(phase, Math.min(1, phase + slope * length), length, position.bpm, delay);
  if (slope > 0 && tick !== this.lastTick && beat - tick < slope * TOO_LATE) {
    this.lastTick = tick;
    this.listener.tick(tick, horizon.barAt(tick), delay);
  }
  return length;
};

/** @param {Position} position */
Walker.prototype.notice = function (position) {
  var isPlaying = position.slope > 0;
  if (isPlaying !== this.wasPlaying) this.listener.playing(isPlaying);
  this.wasPlaying = isPlaying;
  // After a jump back, the same tick may sound again.
  if (position.beat < this.lastBeat - (position.bpm / 60) * SMALLEST_JUMP) this.lastTick = NaN;
  this.lastBeat = position.beat;
};

exports.Walker = Walker;
