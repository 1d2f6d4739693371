// Where the tempo map's parts fall on its chart, and what a touch there means.

import type { Marker } from "#schema/song";
import { least, tickStep } from "d3-array";
import type { Box } from "../../chart/pen";
import type { Touch } from "../../chart/pointers";
import {
  distance,
  linear,
  type Point,
  type Range,
  type Scale,
  snapped,
  through,
} from "../../chart/scale";
import { clamp, countWhile, itemAt, MAX_BPM, MIN_BPM, roundTo } from "../../time/numbers";
import { MAX_CURVE, MIN_CURVE } from "../../time/ramp";
import type { TempoMap } from "../../time/tempo_map";

export type EvenRuler = "Beats" | "Seconds";

const LEAST_BEATS_SHOWN = 32;
const SNAP_PIXELS = 8;
const FREE_STEP = 0.001;

/** The whole map and a little more, in the even ruler's unit. */
export function extentOf(map: TempoMap, even: EvenRuler): Range {
  const [BEFORE, AFTER] = [0.015, 1.125];
  const beats = Math.max(LEAST_BEATS_SHOWN, AFTER * map.lastBeat);
  const end = even === "Beats" ? beats : map.secondsAt(beats);
  return [-BEFORE * end, end];
}

/** The tempos over a range of the even ruler, with room to drag beyond them. */
export function temposOver(map: TempoMap, even: EvenRuler, [from, to]: Range): Range {
  const beatOf = (place: number) => (even === "Beats" ? place : map.beatAt(place));
  const [slowest, fastest] = map.tempoRange(beatOf(from), beatOf(to));
  const [LEAST_BPM, SHARE] = [20, 0.25];
  const headroom = Math.max(LEAST_BPM, SHARE * (fastest - slowest));
  return [Math.max(0, slowest - headroom), fastest + headroom];
}

export class MapLayout {
  readonly beats: Scale;
  readonly seconds: Scale;
  readonly tempo: Scale;

  constructor(
    readonly map: TempoMap,
    readonly box: Box,
    even: EvenRuler,
    range: Range,
    tempos: Range,
  ) {
    const evenly = linear(range, box.across);
    const secondsAt = (beat: number) => map.secondsAt(beat);
    const beatAt = (seconds: number) => map.beatAt(seconds);
    this.beats = even === "Beats" ? evenly : through(evenly, secondsAt, beatAt);
    this.seconds = even === "Seconds" ? evenly : through(evenly, beatAt, secondsAt);
    this.tempo = linear(tempos, box.upwards);
  }

  /** On the curve, so at the tempo that is heard and not the one that is written. */
  handleOf(marker: Marker): Point {
    const y = this.tempo.pixel(marker.bpm * this.factorFor(marker));
    return { x: this.beats.pixel(marker.beat), y };
  }

  /** Halfway along the ramp that arrives at a marker, if it rises or falls. */
  bendOf(index: number): Point | undefined {
    const [before, marker] = [this.map.markers[index - 1], this.map.markers[index]];
    if (!before || !marker) return undefined;
    const beat = (before.beat + marker.beat) / 2;
    if (itemAt(this.map.pieces, this.map.indexAt(beat)).ramp.steady) return undefined;
    return { x: this.beats.pixel(beat), y: this.tempo.pixel(this.map.tempoAt(beat)) };
  }

  markersBetween(left: number, right: number): Marker[] {
    const before = (pixel: number) => {
      const edge = this.beats.value(pixel);
      return countWhile(this.map.markers, ({ beat }) => beat < edge);
    };
    return this.map.markers.slice(before(left), before(right));
  }

  markerAt(touch: Touch): Marker | undefined {
    const away = (marker: Marker) => distance(this.handleOf(marker), touch);
    const nearest = least(this.markersBetween(touch.x - touch.reach, touch.x + touch.reach), away);
    return nearest && away(nearest) <= touch.reach ? nearest : undefined;
  }

  beatAt({ x, free }: Touch): number {
    return free ? roundTo(this.beats.value(x), FREE_STEP) : snapped(this.beats, x, SNAP_PIXELS);
  }

  /** The tempo to write so that the curve passes through a touch. */
  bpmAt({ y, free }: Touch, factor: number): number {
    const step = free ? FREE_STEP : tickStep(this.tempo.value(y), this.tempo.value(y - 2), 1);
    return clamp(roundTo(this.tempo.value(y) / factor, Math.min(1, step)), MIN_BPM, MAX_BPM);
  }

  /** A dragged marker stays between its neighbours, and the initial tempo at beat 0. */
  moved(index: number, touch: Touch): Partial<Marker> {
    const { markers } = this.map;
    const marker = itemAt(markers, index);
    const bpm = this.bpmAt(touch, this.factorFor(marker));
    const beat =
      Math.abs(touch.x - this.beats.pixel(marker.beat)) < SNAP_PIXELS / 2
        ? marker.beat
        : this.beatAt(touch);
    const fits =
      beat > (markers[index - 1]?.beat ?? Infinity) &&
      beat < (markers[index + 1]?.beat ?? Infinity);
    return fits ? { beat, bpm } : { bpm };
  }

  /** Halfway along, a curved ramp has come (1/2)^c of the way. */
  bent(index: number, { y }: Touch): Partial<Marker> {
    const [before, marker] = [itemAt(this.map.markers, index - 1), itemAt(this.map.markers, index)];
    const factor = this.map.factorAt((before.beat + marker.beat) / 2);
    const from = before.jump || before.bpm;
    const share = (this.tempo.value(y) / factor - from) / (marker.bpm - from);
    const curve = -Math.log2(clamp(share, 2 ** -MAX_CURVE, 2 ** -MIN_CURVE));
    return { shape: "curved", curve: roundTo(curve, 0.01) };
  }

  private factorFor({ beat, shape, jump }: Marker): number {
    const leavesAtItsTempo = shape === "step" && !jump;
    const arrives = beat > 0 && !leavesAtItsTempo;
    return this.map.factorOf(this.map.indexAt(beat) - Number(arrives));
  }
}
