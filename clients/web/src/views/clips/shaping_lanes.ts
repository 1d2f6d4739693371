// Draws a clip's stiffness, and the stretch factor that comes of it.

import type { Stiffness, Stiffness_Region } from "#schema/song";
import { extent } from "d3-array";
import { type Box, COLOUR, type Pen, wash } from "../../chart/pen";
import { drawLevels } from "../../chart/rulers";
import { logarithmic, type Range } from "../../chart/scale";
import { type Curve, Trace } from "../../chart/trace";
import { clamp, countWhile } from "../../time/numbers";
import type { WarpMap } from "../../time/warp_map";
import { short } from "../../ui/format";
import type { Brush } from "./clip_editor";
import { between, type ClipLayout, LANE_GAP } from "./clip_layout";

const STIFFNESS_LEVELS = [0.1, 1, 10, 100];

function drawTitle(pen: Pen, lane: Box, title: string, colour: string): void {
  pen.text(title, lane.left, lane.top - LANE_GAP / 2, colour);
}

/** As it is written, before smoothing: regions cover the line through the points. */
function stiffnessAt({ points, regions }: Stiffness, at: number): number {
  const region = regions[countWhile(regions, ({ end }) => end <= at)];
  if (region && region.start <= at) return region.value;
  const next = countWhile(points, ({ seconds }) => seconds <= at);
  const [before, after] = [points[next - 1], points[next]];
  if (!before || !after) return (before ?? after)?.stiffness ?? 1;
  const share = (at - before.seconds) / (after.seconds - before.seconds);
  return before.stiffness + share * (after.stiffness - before.stiffness);
}

function stiffnessCurve(settings: Stiffness | undefined): Curve {
  if (!settings) return { valueAt: () => 1 };
  const valueAt = (at: number) => stiffnessAt(settings, at);
  const cornersOver = (from: number, to: number): Range | undefined => {
    const corners = between(settings.points, [from, to]).map(({ seconds }) => seconds);
    if (corners.length === 0) return undefined;
    const [least = 1, greatest = 1] = extent([from, to, ...corners], valueAt);
    return [least, greatest];
  };
  return { valueAt, cornersOver };
}

export function drawStiffness(pen: Pen, layout: ClipLayout): void {
  const { stiffnessLane: lane, seconds, stiffness, clip } = layout;
  drawLevels(pen, lane, stiffness, STIFFNESS_LEVELS);
  const heightOf = (value: number) => clamp(stiffness.pixel(value), lane.top, lane.bottom);
  const trace = new Trace(stiffnessCurve(clip.stiffness), lane, seconds, heightOf);
  trace.shade(pen, lane.bottom, COLOUR.stiffness);
  trace.draw(pen, COLOUR.stiffness);
  drawTitle(pen, lane, "Stiffness", COLOUR.stiffness);
}

export function drawBrush(
  pen: Pen,
  layout: ClipLayout,
  region: Stiffness_Region,
  brush: Brush,
): void {
  const { stiffnessLane: lane, seconds } = layout;
  const [left, right] = [seconds.pixel(region.start), seconds.pixel(region.end)];
  if (brush === "Erase") {
    pen.fill(left, lane.top, right, lane.bottom, wash(COLOUR.wrong));
    return;
  }
  const y = layout.stiffness.pixel(region.value);
  pen.fill(left, y, right, lane.bottom, wash(COLOUR.text));
  pen.fill(left, y - 1, right, y + 1, COLOUR.text);
  pen.tag(short(region.value), { x: right, y }, lane);
}

/** A part written at T BPM and played at `masterBpm` lasts T / masterBpm times as long. */
export function drawStretch(pen: Pen, layout: ClipLayout, warp: WarpMap, masterBpm: number): void {
  const { stretchLane: lane, seconds } = layout;
  const [MOST_OCTAVES, HEADROOM] = [3, 1.5];
  const lineAt = (x: number) => warp.lineAtSecond(seconds.value(x));
  const [slowest, fastest] = warp.tempoRange(lineAt(lane.left), lineAt(lane.right));
  const octaves = Math.log2(Math.max(masterBpm / slowest, fastest / masterBpm));
  const edge = 2 ** clamp(Math.ceil(octaves), 1, MOST_OCTAVES);
  const factors = logarithmic([1 / (HEADROOM * edge), HEADROOM * edge], lane.upwards);
  drawLevels(pen, lane, factors, [1 / edge, 1, edge], "×");

  const tempo: Curve = {
    valueAt: (at) => warp.bpmOf(warp.lineAtSecond(at)),
    cornersOver: (from, to) => {
      const [first, last] = [warp.lineAtSecond(from), warp.lineAtSecond(to)];
      return first < last ? warp.tempoRange(first, last) : undefined;
    },
  };
  const heightOf = (bpm: number) => clamp(factors.pixel(bpm / masterBpm), lane.top, lane.bottom);
  new Trace(tempo, lane, seconds, heightOf).draw(pen, COLOUR.stretch);
  drawTitle(pen, lane, `Stretch at ${short(masterBpm, 1)} BPM`, COLOUR.stretch);
}
