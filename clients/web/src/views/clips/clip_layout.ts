// A clip's chart has four lanes over one axis of clip seconds: markers, sound, stiffness, stretch.

import type { Pin, Stiffness_Region } from "#schema/song";
import { least } from "d3-array";
import type { Box } from "../../chart/pen";
import type { Touch } from "../../chart/pointers";
import { linear, logarithmic, type Range, type Scale, snapped, through } from "../../chart/scale";
import type { Transient } from "../../daemon/media";
import type { Clip } from "../../daemon/song";
import { clamp, countWhile, roundTo } from "../../time/numbers";
import { WarpMap } from "../../time/warp_map";

const MARKER_LANE_HEIGHT = 30;
/** Holds the title of the lane below it. */
export const LANE_GAP = 22;
/** Of the height, where the sound's lane and the stiffness's end. */
const SOUND_END = 0.48;
const STIFFNESS_END = 0.76;
const STIFFNESS_RANGE: Range = [0.05, 200];
const BEAT_SNAP_PIXELS = 24;
const TRANSIENT_SNAP_PIXELS = 6;
const SECONDS_STEP = 1e-4;
const EMPTY_CLIP_SECONDS = 8;

export function secondsOf(clip: Clip): number {
  return clip.file?.seconds ?? Math.max(EMPTY_CLIP_SECONDS, clip.warp.markers.at(-1)?.seconds ?? 0);
}

export function extentOf(clip: Clip): Range {
  const MARGIN = 0.012;
  return [-MARGIN * secondsOf(clip), (1 + MARGIN) * secondsOf(clip)];
}

/** The items of a list in rising seconds that lie between two seconds. */
export function between<Item extends { seconds: number }>(
  items: readonly Item[],
  [from, to]: Range,
): Item[] {
  return items.slice(
    countWhile(items, ({ seconds }) => seconds < from),
    countWhile(items, ({ seconds }) => seconds <= to),
  );
}

export class ClipLayout {
  readonly markerLane: Box;
  readonly soundLane: Box;
  readonly stiffnessLane: Box;
  readonly stretchLane: Box;
  readonly warp: WarpMap;
  readonly seconds: Scale;
  readonly beats: Scale;
  readonly stiffness: Scale;

  constructor(
    readonly clip: Clip,
    readonly transients: readonly Transient[],
    readonly box: Box,
    range: Range,
  ) {
    const down = (share: number) => Math.round(box.top + share * box.height);
    this.markerLane = box.band(box.top, box.top + MARKER_LANE_HEIGHT);
    this.soundLane = box.band(this.markerLane.bottom, down(SOUND_END));
    this.stiffnessLane = box.band(down(SOUND_END) + LANE_GAP, down(STIFFNESS_END));
    this.stretchLane = box.band(down(STIFFNESS_END) + LANE_GAP, box.bottom);
    const warp = (this.warp = new WarpMap(clip.warp));
    this.seconds = linear(range, box.across);
    this.beats = through(
      this.seconds,
      (beat) => warp.secondsAt(beat),
      (at) => warp.beatAt(at),
    );
    this.stiffness = logarithmic(STIFFNESS_RANGE, this.stiffnessLane.upwards);
  }

  markerAt(touch: Touch): Pin | undefined {
    return touch.y <= this.soundLane.bottom
      ? this.nearest(this.clip.warp.markers, touch.x, touch.reach)
      : undefined;
  }

  /** Drawn to a transient, if one is near. */
  secondsAt({ x, free }: Touch): number {
    const transient = free ? undefined : this.nearest(this.transients, x, TRANSIENT_SNAP_PIXELS);
    return transient?.seconds ?? roundTo(this.seconds.value(x), SECONDS_STEP);
  }

  /** A new marker: the nearest grid line, pulled to the touch. */
  pinAt(touch: Touch): Pin {
    return { beat: snapped(this.beats, touch.x, BEAT_SNAP_PIXELS), seconds: this.secondsAt(touch) };
  }

  /** A dragged marker stops just short of its neighbours. */
  draggedSeconds(marker: Pin, touch: Touch): number {
    const { markers } = this.clip.warp;
    const index = markers.indexOf(marker);
    const gap = 10 * SECONDS_STEP;
    const earliest = (markers[index - 1]?.seconds ?? -gap) + gap;
    const latest = (markers[index + 1]?.seconds ?? Infinity) - gap;
    return earliest < latest ? clamp(this.secondsAt(touch), earliest, latest) : marker.seconds;
  }

  regionBetween(from: Touch, to: Touch): Stiffness_Region {
    const [start, end] = [Math.min(from.x, to.x), Math.max(from.x, to.x)].map((x) =>
      clamp(roundTo(this.seconds.value(x), SECONDS_STEP), 0, secondsOf(this.clip)),
    ) as [number, number];
    const value = clamp(this.stiffness.value(to.y), ...STIFFNESS_RANGE);
    return { start, end, value: Number(value.toPrecision(2)) };
  }

  private nearest<Item extends { seconds: number }>(
    items: readonly Item[],
    x: number,
    reach: number,
  ) {
    const near = between(items, [this.seconds.value(x - reach), this.seconds.value(x + reach)]);
    return least(near, ({ seconds }) => Math.abs(this.seconds.pixel(seconds) - x));
  }
}
