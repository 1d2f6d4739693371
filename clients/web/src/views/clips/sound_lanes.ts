// Draws a clip's sound, its transients and its warp markers.

import { COLOUR, type Pen } from "../../chart/pen";
import type { Waveform } from "../../daemon/waveform";
import { countWhile, indexOfBeat } from "../../time/numbers";
import { short } from "../../ui/format";
import type { ClipLayout } from "./clip_layout";

const FLAG_SIZE = 7;
const TRANSIENT_HEIGHT = 14;
const TRANSIENT_GAP = 3;
const TEMPO_LABEL_WIDTH = 84;
/** With less room than this for each, markers lose their lines and leave the sound in view. */
const PIXELS_PER_LINE = 10;

export function drawSound(pen: Pen, layout: ClipLayout, waveform: Waveform | undefined): void {
  const { soundLane: lane, seconds, transients } = layout;
  const reach = (lane.height - TRANSIENT_HEIGHT) / 2;
  const middle = lane.top + reach;
  for (let x = lane.left; waveform && x < lane.right; x++) {
    const [low, high] = waveform.extremes(seconds.value(x), seconds.value(x + 1));
    pen.fill(
      x,
      Math.round(middle - high * reach),
      x + 1,
      Math.round(middle - low * reach) + 1,
      COLOUR.wave,
    );
  }
  for (const { seconds: at, strength } of thinned(transients, layout, TRANSIENT_GAP)) {
    const x = Math.round(seconds.pixel(at));
    const top = lane.bottom - (TRANSIENT_HEIGHT * (1 + strength)) / 2;
    pen.fill(x - 1, top, x + 1, lane.bottom, COLOUR.time);
  }
}

function drawTempos(pen: Pen, { markerLane: lane, seconds, warp }: ClipLayout): void {
  const pixelOf = (line: number) => seconds.pixel(warp.starts[line]?.seconds ?? Infinity);
  for (let x = lane.left; x < lane.right; ) {
    const line = warp.lineAtSecond(seconds.value(x));
    const left = line === 0 ? lane.left : Math.max(lane.left, pixelOf(line));
    const right = Math.min(lane.right, pixelOf(line + 1));
    x = Math.max(right + 1, x + TEMPO_LABEL_WIDTH / 2);
    if (right - left < TEMPO_LABEL_WIDTH / 2) continue;
    const bpm = warp.bpmOf(line);
    const text = right - left < TEMPO_LABEL_WIDTH ? short(bpm, 0) : `${short(bpm, 2)} BPM`;
    pen.text(text, (left + right) / 2, lane.top + lane.height / 2, COLOUR.tempo, "center");
  }
}

/** Those of a list in rising seconds that are on show, thinned to be `gap` pixels apart. */
function thinned<Item extends { seconds: number }>(
  items: readonly Item[],
  { seconds, box }: ClipLayout,
  gap: number,
): Item[] {
  const firstFrom = (x: number) => {
    const edge = seconds.value(x);
    return items[countWhile(items, (item) => item.seconds < edge)];
  };
  const kept: Item[] = [];
  let item = firstFrom(box.left);
  while (item && seconds.pixel(item.seconds) <= box.right) {
    kept.push(item);
    item = firstFrom(seconds.pixel(item.seconds) + gap);
  }
  return kept;
}

export function drawMarkers(pen: Pen, layout: ClipLayout, selectedBeat: number | undefined): void {
  const { markerLane: lane, soundLane, seconds, clip } = layout;
  drawTempos(pen, layout);
  const markers = thinned(clip.warp.markers, layout, FLAG_SIZE);
  const lined = markers.length * PIXELS_PER_LINE < lane.width;
  const drawOne = (x: number, colour: string, withLine: boolean) => {
    if (withLine) pen.upright(x, soundLane, colour);
    pen.flag({ x: Math.floor(x) + 0.5, y: lane.bottom }, FLAG_SIZE, colour);
  };
  for (const marker of markers) drawOne(seconds.pixel(marker.seconds), COLOUR.tempo, lined);
  const selected = clip.warp.markers[indexOfBeat(clip.warp.markers, selectedBeat ?? NaN) ?? -1];
  if (!selected) return;
  const x = seconds.pixel(selected.seconds);
  if (x < lane.left || x > lane.right) return;
  drawOne(x, COLOUR.text, true);
  pen.tag(
    `Beat ${short(selected.beat)} at ${short(selected.seconds)} s`,
    { x, y: soundLane.top },
    soundLane,
  );
}
