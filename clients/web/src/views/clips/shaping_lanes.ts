// Draws a clip's stiffness, and the stretch factor that comes of it.

import type { Stiffness, Stiffness_Region } from "#schema/song";
import { type Box, COLOUR, type Pen, wash } from "../../chart/pen";
import { drawLevels } from "../../chart/rulers";
import { logarithmic } from "../../chart/scale";
import { Trace } from "../../chart/trace";
import { clamp, countWhile } from "../../time/numbers";
import type { WarpMap } from "../../time/warp_map";
import { short } from "../../ui/format";
import type { Brush } from "./clip_editor";
import { between, type ClipLayout } from "./clip_layout";

const STIFFNESS_LEVELS = [0.1, 1, 10, 100];
const TITLE_INSET = 12;

function drawTitle(pen: Pen, lane: Box, title: string, colour: string): void {
  pen.level(lane.top, lane, COLOUR.grid);
  pen.text(title, lane.right - TITLE_INSET, lane.top + TITLE_INSET, colour, "right");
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

export function drawStiffness(pen: Pen, layout: ClipLayout): void {
  const { stiffnessLane: lane, seconds, stiffness, clip } = layout;
  drawLevels(pen, lane, stiffness, STIFFNESS_LEVELS);
  const heightOf = (value: number) => clamp(stiffness.pixel(value), lane.top, lane.bottom);
  const trace = new Trace();
  const settings = clip.stiffness;
  for (let x = lane.left; x < lane.right; x++) {
    trace.add(x, heightOf(settings ? stiffnessAt(settings, seconds.value(x)) : 1));
    // A spike narrower than a pixel must still show.
    for (const point of between(settings?.points ?? [], seconds, [x, x + 1])) {
      if (settings) trace.add(x, heightOf(stiffnessAt(settings, point.seconds)));
    }
  }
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
export function drawStretch(
  pen: Pen,
  layout: ClipLayout,
  { lines }: WarpMap,
  masterBpm: number,
): void {
  const { stretchLane: lane, seconds } = layout;
  const from = seconds.value(lane.left);
  const first = lines[Math.max(0, countWhile(lines, (line) => line.seconds <= from) - 1)];
  const shown = [...(first ? [first] : []), ...between(lines, seconds, lane.across)];

  const [MOST_OCTAVES, HEADROOM] = [3, 1.5];
  let [slowest, fastest] = [masterBpm, masterBpm];
  for (const { bpm } of shown)
    [slowest, fastest] = [Math.min(slowest, bpm), Math.max(fastest, bpm)];
  const octaves = Math.log2(Math.max(masterBpm / slowest, fastest / masterBpm));
  const edge = 2 ** clamp(Math.ceil(octaves), 1, MOST_OCTAVES);
  const factors = logarithmic([1 / (HEADROOM * edge), HEADROOM * edge], lane.upwards);
  drawLevels(pen, lane, factors, [1 / edge, 1, edge], "×");

  const trace = new Trace();
  shown.forEach(({ seconds: start, bpm }, index) => {
    const y = clamp(factors.pixel(bpm / masterBpm), lane.top, lane.bottom);
    const next = shown[index + 1];
    trace.add(index === 0 ? lane.left : seconds.pixel(start), y);
    trace.add(next ? seconds.pixel(next.seconds) : lane.right, y);
  });
  trace.draw(pen, COLOUR.stretch);
  drawTitle(pen, lane, `Stretch at ${short(masterBpm, 1)} BPM`, COLOUR.stretch);
}
