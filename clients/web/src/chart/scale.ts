export interface Point {
  x: number;
  y: number;
}

export type Range = readonly [number, number];

/** Values to pixels and back. */
export interface Scale {
  pixel(value: number): number;
  value(pixel: number): number;
}

export function linear([from, to]: Range, [first, last]: Range): Scale {
  const slope = (last - first) / (to - from);
  return {
    pixel: (value) => first + (value - from) * slope,
    value: (pixel) => from + (pixel - first) / slope,
  };
}

/** A scale for values that `inner` takes only once they have been through `forth`. */
export function through(
  inner: Scale,
  forth: (value: number) => number,
  back: (value: number) => number,
): Scale {
  return {
    pixel: (value) => inner.pixel(forth(value)),
    value: (pixel) => back(inner.value(pixel)),
  };
}

export function logarithmic([from, to]: Range, pixels: Range): Scale {
  return through(linear([Math.log(from), Math.log(to)], pixels), Math.log, Math.exp);
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** The finest power of two whose steps are at least `gap` pixels wide at `pixel`. */
export function gridStep(scale: Scale, pixel: number, gap: number): number {
  return 2 ** Math.ceil(Math.log2(scale.value(pixel + gap / 2) - scale.value(pixel - gap / 2)));
}

/** The value at `pixel`, drawn to a grid that grows finer as one zooms in. */
export function snapped(scale: Scale, pixel: number, gap: number): number {
  const step = gridStep(scale, pixel, gap);
  return Math.round(scale.value(pixel) / step) * step;
}
