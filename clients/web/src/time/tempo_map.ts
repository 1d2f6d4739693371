// The page's own reading of a tempo map, for drawing it and for showing a drag before it is sent.

import type { Marker, Pin, TempoMap as Written } from "#schema/song";
import { countWhile, itemAt, lastWhile, MAX_BPM, MIN_BPM, replaced } from "./numbers";
import { type Ramp, rampTo, Steady } from "./ramp";

/** A stretch between neighbouring markers or pins, over which the tempo is smooth. */
export class Piece {
  /** The song second at `start`. */
  seconds = 0;
  /** What the pins multiply the written tempo by. */
  factor = 1;
  private readonly secondsIntoRamp: number;

  constructor(
    readonly start: number,
    readonly end: number,
    readonly ramp: Ramp,
    private readonly rampStart: number,
  ) {
    this.secondsIntoRamp = start === rampStart ? 0 : ramp.secondsAt(start - rampStart);
  }

  tempoAt(beat: number): number {
    return this.ramp.tempoAt(beat - this.rampStart) * this.factor;
  }
  secondsAt(beat: number): number {
    return this.seconds + this.writtenSecondsTo(beat) / this.factor;
  }
  beatAt(seconds: number): number {
    const written = (seconds - this.seconds) * this.factor;
    return this.rampStart + this.ramp.beatsAt(this.secondsIntoRamp + written);
  }
  writtenSecondsTo(beat: number): number {
    return this.ramp.secondsAt(beat - this.rampStart) - this.secondsIntoRamp;
  }
}

const beatOf = (item: { beat: number }) => item.beat;
const bpmLeaving = (marker: Marker) => marker.jump || marker.bpm;

export function markerAt(beat: number, bpm: number, shape = "step", curve = 0): Marker {
  return { beat, bpm, shape, curve, jump: 0 };
}

/** An immutable map from beats to song seconds and back. */
export class TempoMap {
  /** In order. The first is the count-in, which runs backwards from beat 0; the last never ends. */
  readonly pieces: Piece[] = [];
  /** `ramps[i]` leaves `markers[i]`. */
  private readonly ramps: Ramp[];

  static from({ initial_bpm, markers, pins }: Written): TempoMap {
    return new TempoMap([markerAt(0, initial_bpm), ...markers], pins);
  }

  /** `markers[0]` is the initial tempo. Ramps that `earlier` already has are not made again. */
  constructor(
    readonly markers: readonly Marker[],
    readonly pins: readonly Pin[] = [],
    earlier?: TempoMap,
  ) {
    const added = markers.length - (earlier?.markers.length ?? 0);
    this.ramps = markers.map((from, index) => {
      const to = markers[index + 1];
      if (!to) return new Steady(bpmLeaving(from));
      return (
        earlier?.rampBetween(from, to, index) ??
        earlier?.rampBetween(from, to, index - added) ??
        rampTo(to, bpmLeaving(from), to.beat - from.beat)
      );
    });
    this.cutPieces();
    this.placePieces();
  }

  secondsAt(beat: number): number {
    return this.pieceAt(beat).secondsAt(beat);
  }
  beatAt(seconds: number): number {
    return lastWhile(this.pieces, (piece) => piece.seconds <= seconds).beatAt(seconds);
  }
  /** On a step or a jump, the tempo after it. */
  tempoAt(beat: number): number {
    return this.pieceAt(beat).tempoAt(beat);
  }
  pieceAt(beat: number): Piece {
    return lastWhile(this.pieces, (piece) => piece.start <= beat);
  }
  pieceBefore(beat: number): Piece {
    return lastWhile(this.pieces, (piece) => piece.start < beat);
  }
  piecesOver(from: number, to: number): Piece[] {
    const first = countWhile(this.pieces, (piece) => piece.end <= from);
    return this.pieces.slice(first, countWhile(this.pieces, (piece) => piece.start <= to) || 1);
  }
  /** The beat of the last marker or pin. */
  get lastBeat(): number {
    return itemAt(this.pieces, this.pieces.length - 1).start;
  }

  /** The least and the greatest tempo over some beats. A ramp's extremes are at its ends. */
  tempoRange(from: number, to: number): [number, number] {
    let [least, greatest] = [Infinity, 0];
    for (const piece of this.piecesOver(from, to)) {
      const first = piece.tempoAt(Math.max(from, piece.start));
      const last = piece.tempoAt(Math.min(to, piece.end));
      least = Math.min(least, first, last);
      greatest = Math.max(greatest, first, last);
    }
    return [least, greatest];
  }

  withMarker(before: Marker | undefined, after: Marker | undefined): TempoMap {
    return new TempoMap(replaced(this.markers, beatOf, before, after), this.pins, this);
  }
  withPin(before: Pin | undefined, after: Pin | undefined): TempoMap {
    return new TempoMap(this.markers, replaced(this.pins, beatOf, before, after), this);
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

  private rampBetween(from: Marker, to: Marker, index: number): Ramp | undefined {
    const same = index >= 0 && this.markers[index] === from && this.markers[index + 1] === to;
    return same ? this.ramps[index] : undefined;
  }

  private cutPieces(): void {
    const { markers, pins, pieces } = this;
    pieces.push(new Piece(0, 0, new Steady(itemAt(markers, 0).bpm), 0));
    let nextPin = 0;
    this.ramps.forEach((ramp, index) => {
      const rampStart = itemAt(markers, index).beat;
      const rampEnd = markers[index + 1]?.beat ?? Infinity;
      for (let start = rampStart; start < rampEnd; ) {
        const pinBeat = pins[nextPin]?.beat ?? Infinity;
        const end = Math.min(rampEnd, pinBeat);
        pieces.push(new Piece(start, end, ramp, rampStart));
        if (end === pinBeat) nextPin++;
        start = end;
      }
    });
  }

  private placePieces(): void {
    let first = 1;
    let seconds = 0;
    for (const pin of [...this.pins, undefined]) {
      const last = countWhile(this.pieces, (piece) => piece.end <= (pin?.beat ?? Infinity));
      const run = this.pieces.slice(first, last);
      let written = 0;
      for (const piece of run) {
        piece.seconds = written;
        written += piece.writtenSecondsTo(piece.end);
      }
      const factor = pin ? written / (pin.seconds - seconds) : 1;
      for (const piece of run) {
        piece.factor = factor;
        piece.seconds = seconds + piece.seconds / factor;
      }
      first = last;
      seconds = pin?.seconds ?? 0;
    }
  }
}
