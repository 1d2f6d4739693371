// One /tactus/horizon message. Times are the daemon's, in seconds.

var HEADER_SIZE = 12;
var PIECE_SIZE = 9;
var METER_SIZE = 5;
/** A time this near a piece's end belongs to the next, as must a beat on a loop's end. */
var SAME_TIME = 200e-6;
var SAME_BEAT = 1e-6;

/**
 * @typedef {{start: number, beat: number, c1: number, c2: number, c3: number, bpm: number}} Piece
 * @typedef {{bar: number, beat: number, numerator: number, denominator: number}} Meter
 * @typedef {object} Position
 * @property {number} beat
 * @property {number} slope Beats a second, or 0 when stopped.
 * @property {number} bpm
 * @property {number} smoothFor Seconds until the next piece or wrap.
 */

/**
 * @template Row
 * @param {number[]} values
 * @param {number} size
 * @param {(row: number[]) => Row} read
 */
function readRows(values, size, read) {
  var rows = [];
  for (var at = 0; at < values.length; at += size) rows.push(read(values.slice(at, at + size)));
  return rows;
}

/**
 * @param {number[]} row
 * @returns {Piece}
 */
function readPiece(row) {
  var start = row[0] + row[1];
  return { start: start, beat: row[2] + row[3], c1: row[4], c2: row[5], c3: row[6], bpm: row[7] };
}

/**
 * @param {number[]} row
 * @returns {Meter}
 */
function readMeter(row) {
  return { bar: row[0], beat: row[1] + row[2], numerator: row[3], denominator: row[4] };
}

/**
 * @param {Piece} piece
 * @param {number} time
 * @param {number} end
 * @returns {Position}
 */
function positionOn(piece, time, end) {
  var t = time + SAME_TIME < piece.start ? time - piece.start : Math.max(0, time - piece.start);
  var gain = t * (2 * piece.c2 + t * 3 * piece.c3);
  return {
    beat: piece.beat + t * (piece.c1 + t * (piece.c2 + t * piece.c3)),
    slope: piece.c1 + gain,
    bpm: piece.bpm + 60 * gain,
    smoothFor: end - time,
  };
}

/**
 * @constructor
 * @param {number[]} values
 */
function Horizon(values) {
  var metersAt = HEADER_SIZE + values[10] * PIECE_SIZE;
  this.clockId = values[0];
  this.made = values[2] + values[3];
  this.end = this.made + values[4];
  this.isLooping = values[5] !== 0;
  this.loopStart = values[6] + values[7];
  this.loopEnd = values[8] + values[9];
  this.pieces = readRows(values.slice(HEADER_SIZE, metersAt), PIECE_SIZE, readPiece);
  this.meters = readRows(values.slice(metersAt), METER_SIZE, readMeter);
}

/**
 * @param {number} time
 * @returns {Position}
 */
Horizon.prototype.positionAt = function (time) {
  for (var index = 0; index < this.pieces.length; index += 1) {
    var end = index + 1 < this.pieces.length ? this.pieces[index + 1].start : this.end;
    if (time + SAME_TIME < end) return positionOn(this.pieces[index], time, end);
  }
  return this.positionPastEnd(time);
};

/**
 * Plays on at the last tempo, and round the loop.
 * @param {number} time
 * @returns {Position}
 */
Horizon.prototype.positionPastEnd = function (time) {
  var position = positionOn(this.pieces[this.pieces.length - 1], this.end, Infinity);
  position.beat += position.slope * (time - this.end);
  if (!this.isLooping || position.slope <= 0) return position;

  var lap = this.loopEnd - this.loopStart;
  var beyond = position.beat + position.slope * SAME_TIME - this.loopEnd;
  if (beyond >= 0) {
    var wraps = Math.floor(beyond / lap) + 1;
    position.beat = Math.max(this.loopStart, position.beat - wraps * lap);
  }
  position.smoothFor = (this.loopEnd - position.beat) / position.slope;
  return position;
};

/**
 * The bar, the quarter note in it, and the meter's numerator and denominator.
 * @param {number} beat
 */
Horizon.prototype.barAt = function (beat) {
  var meter = this.meters.reduce(function (found, next) {
    return next.beat <= beat + SAME_BEAT ? next : found;
  });
  var length = (4 * meter.numerator) / meter.denominator;
  var bars = Math.floor((beat - meter.beat + SAME_BEAT) / length);
  var quarter = beat - meter.beat - bars * length + 1;
  return [meter.bar + bars, quarter, meter.numerator, meter.denominator];
};

exports.Horizon = Horizon;
