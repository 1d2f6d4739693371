// A stroke's points run left to right, with x and y from 0 to 1.

import { extent, min, pairs } from "d3-array";
import { distance, type Point } from "../../chart/scale";
import { clamp, roundTo } from "../../time/numbers";

const PRECISION = 1e-4;

export function onCanvas({ x, y }: Point): Point {
  return { x: roundTo(clamp(x, 0, 1), PRECISION), y: roundTo(clamp(y, 0, 1), PRECISION) };
}

/**
 * A line being drawn, with one more point. A stroke has one pitch at a time, so a hand that turns
 * back rubs out what it passes.
 */
export function extended(points: readonly Point[], next: Point): Point[] {
  const [start = next, ...rest] = points;
  const passed = ({ x }: Point) => (x - start.x) * (next.x - x) > 0;
  return [start, ...rest.filter(passed), next];
}

/** As much of a shift as keeps every point on the canvas. */
export function boundedShift(points: readonly Point[], shift: Point): Point {
  const bounded = (axis: keyof Point) => {
    const [least = 0, greatest = 1] = extent(points, (point) => point[axis]);
    return clamp(shift[axis], -least, 1 - greatest);
  };
  return { x: bounded("x"), y: bounded("y") };
}

export function distanceToLine(points: readonly Point[], point: Point): number {
  const toSegment = ([from, to]: [Point, Point]) => {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy);
    const share = clamp(along || 0, 0, 1);
    return distance(point, { x: from.x + share * dx, y: from.y + share * dy });
  };
  return min(pairs(points), toSegment) ?? Infinity;
}
