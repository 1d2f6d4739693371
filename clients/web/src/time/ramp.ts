// How the tempo goes from one marker to the next. u runs from 0 to 1 across the ramp.

import type { Marker } from "#schema/song";
import { SECONDS_PER_MINUTE } from "./numbers";

export const SHAPES = ["step", "linear", "linear-time", "linear-period", "exponential", "curved"];
export const DEFAULT_CURVE = 2;
export const MIN_CURVE = 0.1;
export const MAX_CURVE = 10;

/** `beats` and `seconds` count from the ramp's start. */
export interface Ramp {
  readonly steady: boolean;
  tempoAt(beats: number): number;
  secondsAt(beats: number): number;
  beatsAt(seconds: number): number;
}

export class Steady implements Ramp {
  readonly steady = true;
  constructor(private readonly bpm: number) {}

  tempoAt(): number {
    return this.bpm;
  }
  secondsAt(beats: number): number {
    return (beats * SECONDS_PER_MINUTE) / this.bpm;
  }
  beatsAt(seconds: number): number {
    return (seconds * this.bpm) / SECONDS_PER_MINUTE;
  }
}

/** (e^(p x) - 1) / p, and its inverse. Both are x where p is 0, and exact where x is tiny. */
const grow = (x: number, p: number) => (p === 0 ? x : Math.expm1(p * x) / p);
const shrink = (y: number, p: number) => (p === 0 ? y : Math.log1p(p * y) / p);

/** A ramp that rises or falls. Its ends are exact. */
abstract class Slope implements Ramp {
  readonly steady = false;

  constructor(
    protected readonly from: number,
    protected readonly to: number,
    protected readonly length: number,
  ) {}

  tempoAt(beats: number): number {
    if (beats === 0) return this.from;
    return beats === this.length ? this.to : this.tempoWithin(beats);
  }
  secondsAt(beats: number): number {
    if (beats === 0) return 0;
    return this.integrate(beats);
  }

  abstract beatsAt(seconds: number): number;
  protected abstract tempoWithin(beats: number): number;
  protected abstract integrate(beats: number): number;
}

/**
 * T^p is linear in u. With g = ln(T / T0), beats are proportional to grow(g, p), and seconds to
 * grow(g, p - 1).
 */
class PowerRamp extends Slope {
  private readonly growthPerBeat: number;
  private readonly growthPerSecond: number;

  constructor(
    from: number,
    to: number,
    length: number,
    private readonly p: number,
  ) {
    super(from, to, length);
    this.growthPerBeat = grow(Math.log1p((to - from) / from), p) / length;
    this.growthPerSecond = (this.growthPerBeat * from) / SECONDS_PER_MINUTE;
  }

  beatsAt(seconds: number): number {
    return grow(shrink(seconds * this.growthPerSecond, this.p - 1), this.p) / this.growthPerBeat;
  }
  protected tempoWithin(beats: number): number {
    return this.from * Math.exp(shrink(beats * this.growthPerBeat, this.p));
  }
  protected integrate(beats: number): number {
    return grow(shrink(beats * this.growthPerBeat, this.p), this.p - 1) / this.growthPerSecond;
  }
}

/** Tanh-sinh quadrature over 0 to 1. Its nodes crowd towards the ends, where u^c is not smooth. */
const NODE_STEP = 1 / 20;
const NODES_EACH_SIDE = 60;
const NODES = Array.from({ length: 2 * NODES_EACH_SIDE + 1 }, (_, index) => {
  const t = (index - NODES_EACH_SIDE) * NODE_STEP;
  const s = (Math.PI / 2) * Math.sinh(t);
  return {
    logU: -Math.log1p(Math.exp(-2 * s)),
    weight: (NODE_STEP * Math.PI * Math.cosh(t)) / (4 * Math.cosh(s) ** 2),
  };
});

class CurvedRamp extends Slope {
  constructor(
    from: number,
    to: number,
    length: number,
    private readonly curve: number,
  ) {
    super(from, to, length);
  }

  /** Newton's method, kept inside a shrinking bracket. */
  beatsAt(seconds: number): number {
    const MOST_STEPS = 60;
    const CLOSE_ENOUGH = 1e-12;
    let [low, high] = [0, this.length];
    let beats = (this.length * seconds) / this.secondsAt(this.length);
    for (let step = 0; step < MOST_STEPS; step++) {
      const excess = this.secondsAt(beats) - seconds;
      if (Math.abs(excess) <= CLOSE_ENOUGH * seconds) break;
      if (excess > 0) high = beats;
      else low = beats;
      const next = beats - (excess * this.tempoAt(beats)) / SECONDS_PER_MINUTE;
      beats = next > low && next < high ? next : (low + high) / 2;
    }
    return beats;
  }

  protected tempoWithin(beats: number): number {
    return this.from + (this.to - this.from) * (beats / this.length) ** this.curve;
  }

  protected integrate(beats: number): number {
    const rise = this.tempoAt(beats) - this.from;
    let sum = 0;
    for (const { logU, weight } of NODES) {
      sum += weight / (this.from + rise * Math.exp(this.curve * logU));
    }
    return SECONDS_PER_MINUTE * beats * sum;
  }
}

const POWERS = new Map([
  ["linear", 1],
  ["linear-time", 2],
  ["linear-period", -1],
  ["exponential", 0],
]);

/** The ramp that leaves at the tempo `from`, and arrives at `marker` after `length` beats. */
export function rampTo(marker: Marker, from: number, length: number): Ramp {
  if (marker.bpm === from) return new Steady(from);
  if (marker.shape === "curved") {
    return new CurvedRamp(from, marker.bpm, length, marker.curve || DEFAULT_CURVE);
  }
  const power = POWERS.get(marker.shape);
  return power === undefined ? new Steady(from) : new PowerRamp(from, marker.bpm, length, power);
}
