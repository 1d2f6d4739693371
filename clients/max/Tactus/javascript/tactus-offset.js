// How far the daemon's clock is ahead of ours, in seconds.
//
// No packet arrives before it is sent, so each probe bounds the offset from both sides. We keep the
// tightest bounds, loosen them as fast as two clocks can drift apart, and glide to their middle.

var MAX_DRIFT = 200e-6;
var GLIDE_RATE = 0.01;
var LONGEST_GLIDE = 0.05;
/** A lock takes a few probes if they agree closely, and many on a slow link or a busy machine. */
var FEW_PROBES = 8;
var MANY_PROBES = 50;
var CLOSE_BOUND = 0.002;

/**
 * @constructor
 * @param {number} clockId
 */
function Offset(clockId) {
  this.clockId = clockId;
  this.lower = -Infinity;
  this.upper = Infinity;
  this.probes = 0;
  this.isLocked = false;
  this.measuredAt = 0;
  this.glideStart = 0;
  this.target = 0;
}

Offset.prototype.errorBound = function () {
  return (this.upper - this.lower) / 2;
};

/**
 * False if a probe shows that one of the clocks has been stepped.
 * @param {number} least
 * @param {number} most
 */
Offset.prototype.explains = function (least, most) {
  return least < this.upper + LONGEST_GLIDE && most > this.lower - LONGEST_GLIDE;
};

/**
 * @param {number} least
 * @param {number} most
 * @param {number} now
 */
Offset.prototype.add = function (least, most, now) {
  var drift = Math.abs(now - this.measuredAt) * MAX_DRIFT;
  var current = this.at(now);
  this.lower = Math.max(this.lower - drift, least);
  this.upper = Math.min(this.upper + drift, most);
  if (this.lower > this.upper) {
    this.lower = least;
    this.upper = most;
  }
  this.target = (this.lower + this.upper) / 2;
  var glides = this.isLocked && Math.abs(this.target - current) < LONGEST_GLIDE;
  this.glideStart = glides ? current : this.target;
  this.measuredAt = now;
  this.probes += 1;
  var enough = this.errorBound() < CLOSE_BOUND ? FEW_PROBES : MANY_PROBES;
  if (this.probes >= enough) this.isLocked = true;
};

/**
 * @param {number} local
 * @returns {number}
 */
Offset.prototype.at = function (local) {
  var reach = Math.max(0, local - this.measuredAt) * GLIDE_RATE;
  return this.glideStart + Math.max(-reach, Math.min(reach, this.target - this.glideStart));
};

exports.Offset = Offset;
