import type { Piece, TempoMap } from "../time/tempo_map";
import { type Box, type Pen, wash } from "./pen";
import type { Point, Scale } from "./scale";

const PIXELS_PER_SAMPLE = 4;

/** More points than this in one column of pixels are a crowd. */
const FEW = 4;

/** The points that fall in one column of pixels. */
interface Column {
  x: number;
  low: number;
  high: number;
  count: number;
  /** The first few, and the last. */
  points: Point[];
}

/**
 * A line that goes left to right through any number of points. Where they crowd it becomes a bar,
 * since a canvas is slow to stroke a line that keeps doubling back.
 */
export class Trace {
  private readonly columns: Column[] = [];

  add(x: number, y: number): void {
    let column = this.columns[this.columns.length - 1];
    if (column?.x !== Math.floor(x)) {
      column = { x: Math.floor(x), low: y, high: y, count: 0, points: [] };
      this.columns.push(column);
    }
    if (y < column.low) column.low = y;
    if (y > column.high) column.high = y;
    column.points[Math.min(column.count++, FEW - 1)] = { x, y };
  }

  draw(pen: Pen, colour: string): void {
    let run: Point[] = [];
    for (const { x, low, high, count, points } of this.columns) {
      if (count <= FEW) {
        run.push(...points);
        continue;
      }
      if (x - (run[0]?.x ?? x) > 1) pen.line([...run, ...points.slice(0, 1)], colour);
      pen.fill(x, low - 1, x + 1, high + 1, colour);
      run = points.slice(-1);
    }
    pen.line(run, colour);
  }

  /** Washes the space between the line and the height `base`. */
  shade(pen: Pen, base: number, colour: string): void {
    const edge = ({ high, count, points }: Column) =>
      count <= FEW ? points : points.slice(-1).map(({ x }) => ({ x, y: high }));
    pen.shade(this.columns.flatMap(edge), base, wash(colour));
  }
}

/** Something that a tempo map gives for each beat, across a box. */
export function traceMap(
  map: TempoMap,
  beats: Scale,
  box: Box,
  pixelsAt: (piece: Piece, beat: number) => Point,
): Trace {
  const trace = new Trace();
  const [from, to] = [beats.value(box.left), beats.value(box.right)];
  for (const piece of map.piecesOver(from, to)) {
    const start = piece.end <= 0 ? from : Math.max(from, piece.start);
    const end = Math.min(to, piece.end);
    const [first, last] = [pixelsAt(piece, start), pixelsAt(piece, end)];
    trace.add(first.x, first.y);
    const steps = piece.ramp.steady ? 1 : Math.ceil((last.x - first.x) / PIXELS_PER_SAMPLE);
    for (let step = 1; step < steps; step++) {
      const { x, y } = pixelsAt(piece, start + ((end - start) * step) / steps);
      trace.add(x, y);
    }
    trace.add(last.x, last.y);
  }
  return trace;
}
