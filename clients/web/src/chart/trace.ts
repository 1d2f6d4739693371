import { itemAt } from "../time/numbers";
import type { TempoMap } from "../time/tempo_map";
import { type Box, type Pen, wash } from "./pen";
import type { Point, Range, Scale } from "./scale";

/** A quantity over a chart's axis that is smooth but for any number of corners. */
export interface Curve {
  valueAt(place: number): number;
  /** The least and the greatest value between two places, if there is a corner between them. */
  cornersOver?(from: number, to: number): Range | undefined;
}

interface Bar {
  x: number;
  top: number;
  bottom: number;
}

const BARS_PER_BLOCK = 32;

/**
 * A curve, read once for each column of pixels, so that it costs the same however dense it is. A
 * column with corners in it becomes a bar, and the smooth parts between become lines.
 */
export class Trace {
  private readonly lines: Point[][] = [];
  /** Short runs of bars that stand side by side. */
  private readonly blocks: Bar[][] = [];

  constructor(curve: Curve, box: Box, places: Scale, heightOf: (value: number) => number) {
    let line: Point[] | undefined;
    let from = places.value(box.left);
    for (let x = box.left; x < box.right; x++) {
      const to = places.value(x + 1);
      const corners = curve.cornersOver?.(from, to);
      if (corners) {
        this.addBar(x, Math.round(heightOf(corners[0])), Math.round(heightOf(corners[1])));
        line = undefined;
      } else {
        if (!line) this.lines.push((line = [{ x, y: heightOf(curve.valueAt(from)) }]));
        const y = heightOf(curve.valueAt(to));
        if (line.at(-1)?.y === y && line.at(-2)?.y === y) line.pop();
        line.push({ x: x + 1, y });
      }
      from = to;
    }
  }

  draw(pen: Pen, colour: string): void {
    for (const line of this.lines) pen.line(line, colour);
    for (const { x, top, bottom } of this.blocks.flat()) {
      pen.fill(x, top - 1, x + 2, bottom + 1, colour);
    }
  }

  /** Washes the space between the curve and the height `base`. */
  shade(pen: Pen, base: number, colour: string): void {
    const washed = wash(colour);
    for (const line of this.lines) pen.shade(line, base, washed);
    // Thin, tall boxes are slow to fill, so neighbouring bars share one below the lowest of them.
    for (const neighbours of this.blocks) {
      const floor = Math.max(...neighbours.map(({ bottom }) => bottom));
      const left = itemAt(neighbours, 0).x;
      pen.fill(left, floor, left + neighbours.length, base, washed);
      for (const { x, bottom } of neighbours) pen.fill(x, bottom, x + 1, floor, washed);
    }
  }

  private addBar(x: number, one: number, other: number): void {
    const bar = { x, top: Math.min(one, other), bottom: Math.max(one, other) };
    const block = this.blocks.at(-1);
    if (block?.at(-1)?.x === x - 1 && block.length < BARS_PER_BLOCK) block.push(bar);
    else this.blocks.push([bar]);
  }
}

/** BPM over beats. */
export function tempoCurve(map: TempoMap): Curve {
  return {
    valueAt: (beat) => map.tempoAt(beat),
    cornersOver: (from, to) =>
      map.indexAt(from) < map.indexAt(to) ? map.tempoRange(from, to) : undefined,
  };
}
