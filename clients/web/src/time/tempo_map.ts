// The page's own reading of a tempo map, for drawing it and for showing a drag before it is sent.

import type { Marker, Pin, TempoMap as Written } from "#schema/song";
import { countWhile, itemAt, lastWhile, MAX_BPM, MIN_BPM, replaced } from "./numbers";
import { type Ramp, rampTo, Steady } from "./ramp";

/**
 * A stretch between neighbouring markers or pins, over which the tempo is smooth. Its seconds and
 * tempos are as written, before the pins scale them.
 */
export class Piece {
  readonly duration: number;
  readonly slowest: number;
  readonly fastest: number;
  private readonly secondsIntoRamp: number;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly ramp: Ramp,
    private readonly rampStart: number,
  ) {
    this.secondsIntoRamp = ramp.secondsAt(start - rampStart);
    this.duration = this.secondsTo(end);
    this.slowest = Math.min(this.tempoAt(start), this.tempoAt(end));
    this.fastest = Math.max(this.tempoAt(start), this.tempoAt(end));
  }

  tempoAt(beat: number): number {
    return this.ramp.tempoAt(beat - this.rampStart);
  }
  secondsTo(beat: number): number {
    return this.ramp.secondsAt(beat - this.rampStart) - this.secondsIntoRamp;
  }
  beatAfter(seconds: number): number {
    return this.rampStart + this.ramp.beatsAt(this.secondsIntoRamp + seconds);
  }
}

const beatOf = (item: { beat: number }) => item.beat;
const bpmLeaving = (marker: Marker) => marker.jump || marker.bpm;

export function markerAt(beat: number, bpm: number, shape = "step", curve = 0): Marker {
  return { beat, bpm, shape, curve, jump: 0 };
}

/** Of the last number that is not above `value`, or else 0. A frame calls it thousands of times. */
function floorIndex(rising: Float64Array, value: number): number {
  let low = 0;
  let high = rising.length;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((rising[middle] as number) <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** The pieces from one marker's beat up to another's. `to` may be past the last marker. */
function cut(markers: readonly Marker[], pins: readonly Pin[], from: number, to: number): Piece[] {
  const pieces: Piece[] = [];
  let nextPin = countWhile(pins, ({ beat }) => beat <= from);
  let index = countWhile(markers, ({ beat }) => beat < from);
  for (let marker = markers[index]; marker && marker.beat < to; marker = markers[++index]) {
    const next = markers[index + 1];
    const bpm = bpmLeaving(marker);
    const ramp = next ? rampTo(next, bpm, next.beat - marker.beat) : new Steady(bpm);
    const rampEnd = next?.beat ?? Infinity;
    for (let start = marker.beat; start < rampEnd; ) {
      const pinBeat = pins[nextPin]?.beat ?? Infinity;
      const end = Math.min(rampEnd, pinBeat);
      pieces.push(new Piece(start, end, ramp, marker.beat));
      if (end === pinBeat) nextPin++;
      start = end;
    }
  }
  return pieces;
}

/** An immutable map from beats to song seconds and back. An edit shares the pieces it leaves alone. */
export class TempoMap {
  /** In order. The first is the count-in, which runs backwards from beat 0; the last never ends. */
  readonly pieces: readonly Piece[];
  /** For each piece: the beat and second of its start, and what pins multiply its tempo by. */
  private readonly beats: Float64Array;
  private readonly seconds: Float64Array;
  private readonly factors: Float64Array;

  static from({ initial_bpm, markers, pins }: Written): TempoMap {
    return new TempoMap([markerAt(0, initial_bpm), ...markers], pins);
  }

  /** `markers[0]` is the initial tempo. */
  constructor(
    readonly markers: readonly Marker[],
    readonly pins: readonly Pin[] = [],
    fromZero = cut(markers, pins, 0, Infinity),
  ) {
    this.pieces = [new Piece(0, 0, new Steady(itemAt(markers, 0).bpm), 0)].concat(fromZero);
    this.beats = new Float64Array(this.pieces.length);
    this.seconds = new Float64Array(this.pieces.length);
    this.factors = new Float64Array(this.pieces.length).fill(1);
    this.placePieces();
  }

  secondsAt(beat: number): number {
    const index = this.indexAt(beat);
    const written = itemAt(this.pieces, index).secondsTo(beat);
    return itemAt(this.seconds, index) + written / this.factorOf(index);
  }
  beatAt(seconds: number): number {
    const index = floorIndex(this.seconds, seconds);
    const written = (seconds - itemAt(this.seconds, index)) * this.factorOf(index);
    return itemAt(this.pieces, index).beatAfter(written);
  }
  /** On a step or a jump, the tempo after it. */
  tempoAt(beat: number): number {
    const index = this.indexAt(beat);
    return itemAt(this.pieces, index).tempoAt(beat) * this.factorOf(index);
  }
  /** Of the piece that holds a beat. */
  indexAt(beat: number): number {
    return floorIndex(this.beats, beat);
  }
  factorOf(index: number): number {
    return this.factors[index] ?? 1;
  }
  factorAt(beat: number): number {
    return this.factorOf(this.indexAt(beat));
  }
  /** The beat of the last marker or pin. */
  get lastBeat(): number {
    return itemAt(this.pieces, this.pieces.length - 1).start;
  }

  /** The least and the greatest tempo over some beats. A ramp's extremes are at its ends. */
  tempoRange(from: number, to: number): [number, number] {
    let least = Infinity;
    let greatest = 0;
    for (let index = this.indexAt(from); ; index++) {
      const piece = this.pieces[index];
      if (!piece || (index > 0 && piece.start > to)) return [least, greatest];
      const whole = piece.start >= from && piece.end <= to;
      const one = whole ? piece.slowest : piece.tempoAt(Math.max(from, piece.start));
      const other = whole ? piece.fastest : piece.tempoAt(Math.min(to, piece.end));
      const factor = this.factorOf(index);
      least = Math.min(least, factor * Math.min(one, other));
      greatest = Math.max(greatest, factor * Math.max(one, other));
    }
  }

  withMarker(before: Marker | undefined, after: Marker | undefined): TempoMap {
    return this.edited(replaced(this.markers, beatOf, before, after), this.pins, [before, after]);
  }
  withPin(before: Pin | undefined, after: Pin | undefined): TempoMap {
    return this.edited(this.markers, replaced(this.pins, beatOf, before, after), [before, after]);
  }

  /** This map with a pin added or moved, or else the reason why that cannot be. */
  pinned(pin: Pin): TempoMap | string {
    const before = this.pins.findLast(({ beat }) => beat < pin.beat) ?? { beat: 0, seconds: 0 };
    const after = this.pins.find(({ beat }) => beat > pin.beat);
    if (pin.beat <= 0) return "Only a beat after 0 can be pinned.";
    if (pin.seconds <= before.seconds) {
      return `Time would run backwards: beat ${pin.beat} must come after beat ${before.beat}.`;
    }
    if (after && pin.seconds >= after.seconds) {
      return `Time would run backwards: beat ${pin.beat} must come before beat ${after.beat}.`;
    }
    const map = this.withPin(
      this.pins.find(({ beat }) => beat === pin.beat),
      pin,
    );
    const [least, greatest] = map.tempoRange(before.beat, (after ?? pin).beat);
    if (least >= MIN_BPM && greatest <= MAX_BPM) return map;
    return `That would take the tempo outside ${MIN_BPM} to ${MAX_BPM} BPM.`;
  }

  /** Cuts again only between the markers on either side of what was touched. */
  private edited(
    markers: readonly Marker[],
    pins: readonly Pin[],
    touched: ({ beat: number } | undefined)[],
  ): TempoMap {
    const beats = touched.flatMap((item) => item?.beat ?? []);
    if (beats.length === 0) return this;
    const [first, last] = [Math.min(...beats), Math.max(...beats)];
    const from = lastWhile(markers, ({ beat }) => beat < first).beat;
    const to = markers[countWhile(markers, ({ beat }) => beat <= last)]?.beat ?? Infinity;
    const earlier = this.pieces.slice(1, this.indexAt(from));
    const later = to === Infinity ? [] : this.pieces.slice(this.indexAt(to));
    return new TempoMap(markers, pins, earlier.concat(cut(markers, pins, from, to), later));
  }

  private placePieces(): void {
    const { pieces, beats, seconds, factors } = this;
    let first = 1;
    let start = 0;
    for (const pin of [...this.pins, undefined]) {
      const end = pin ? countWhile(pieces, (piece) => piece.start < pin.beat) : pieces.length;
      let written = 0;
      for (let index = first; index < end; index++) {
        const piece = pieces[index] as Piece;
        beats[index] = piece.start;
        seconds[index] = written;
        written += piece.duration;
      }
      const factor = pin ? written / (pin.seconds - start) : 1;
      factors.fill(factor, first, end);
      for (let index = first; index < end; index++) {
        seconds[index] = start + (seconds[index] ?? 0) / factor;
      }
      first = end;
      start = pin?.seconds ?? 0;
    }
  }
}
