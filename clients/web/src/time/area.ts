// The area under 60 / BPM, summed from tempos alone. It never asks the map for a second, so its
// agreement with secondsAt() means something.

import { SECONDS_PER_MINUTE } from "./numbers";
import type { Piece, TempoMap } from "./tempo_map";

const TOLERANCE = 1e-11;
const DEEPEST = 40;

/** Simpson's rule, halving a strip until its halves agree with it. */
function strip(piece: Piece, from: number, to: number, depth = 0): number {
  const height = (share: number) => SECONDS_PER_MINUTE / piece.tempoAt(from + share * (to - from));
  const ends = height(0) + height(1);
  const middle = height(0.5);
  const whole = ((to - from) * (ends + 4 * middle)) / 6;
  const halves = ((to - from) * (ends + 2 * middle + 4 * (height(0.25) + height(0.75)))) / 12;
  const settled = Math.abs(halves - whole) <= TOLERANCE * Math.max(1, halves);
  if (settled || depth === DEEPEST) return halves + (halves - whole) / 15;
  const half = (from + to) / 2;
  return strip(piece, from, half, depth + 1) + strip(piece, half, to, depth + 1);
}

/** The area from beat 0 to any later beat. Whole pieces are summed once and remembered. */
export class Area {
  /** `before[i]` is the area up to the start of piece i. */
  private readonly before = [0];

  constructor(private readonly map: TempoMap) {}

  upTo(beat: number): number {
    let area = 0;
    for (const [index, piece] of this.map.pieces.entries()) {
      const areaTo = (end: number) =>
        area + strip(piece, piece.start, end) / this.map.factorOf(index);
      if (beat < piece.end) return areaTo(beat);
      area = this.before[index + 1] ??= areaTo(piece.end);
    }
    return area;
  }
}
