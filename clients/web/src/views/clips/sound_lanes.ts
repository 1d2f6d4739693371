// Draws a clip's sound, its transients and its warp markers.

import { COLOUR, type Pen } from "../../chart/pen";
import { spaced } from "../../chart/rulers";
import type { Waveform } from "../../daemon/waveform";
import { countWhile, itemAt } from "../../time/numbers";
import { short } from "../../ui/format";
import { between, type ClipLayout } from "./clip_layout";

const FLAG_SIZE = 7;
const TRANSIENT_HEIGHT = 14;
const TEMPO_LABEL_WIDTH = 84;
/** With less room than this for each, markers lose their lines and leave the sound in view. */
const PIXELS_PER_LINE = 10;

export function drawSound(pen: Pen, layout: ClipLayout, waveform: Waveform | undefined): void {
  const { soundLane: lane, seconds, transients } = layout;
  const reach = (lane.height - TRANSIENT_HEIGHT) / 2;
  const middle = lane.top + reach;
  for (let x = lane.left; waveform && x < lane.right; x++) {
    const [low, high] = waveform.extremes(seconds.value(x), seconds.value(x + 1));
    pen.fill(x, middle - high * reach - 0.5, x + 1, middle - low * reach + 0.5, COLOUR.wave);
  }
  const room = spaced(3);
  for (const { seconds: at, strength } of between(transients, seconds, lane.across)) {
    const x = Math.round(seconds.pixel(at));
    const top = lane.bottom - (TRANSIENT_HEIGHT * (1 + strength)) / 2;
    if (room(x)) pen.fill(x - 1, top, x + 1, lane.bottom, COLOUR.time);
  }
}

function drawTempos(pen: Pen, { markerLane: lane, seconds, warp: { lines } }: ClipLayout): void {
  const [from, to] = [seconds.value(lane.left), seconds.value(lane.right)];
  const least = seconds.value(lane.left + TEMPO_LABEL_WIDTH) - from;
  const first = Math.max(0, countWhile(lines, (line) => line.seconds <= from) - 1);
  for (let index = first; (lines[index]?.seconds ?? Infinity) < to; index++) {
    const line = itemAt(lines, index);
    const start = Math.max(from, line.seconds);
    const end = Math.min(to, lines[index + 1]?.seconds ?? Infinity);
    if (end - start < least / 2) continue;
    const text = end - start < least ? short(line.bpm, 0) : `${short(line.bpm, 2)} BPM`;
    pen.text(
      text,
      seconds.pixel((start + end) / 2),
      lane.top + lane.height / 2,
      COLOUR.tempo,
      "center",
    );
  }
}

export function drawMarkers(pen: Pen, layout: ClipLayout, selectedBeat: number | undefined): void {
  const { markerLane: lane, soundLane, seconds, clip } = layout;
  drawTempos(pen, layout);
  const markers = between(clip.warp.markers, seconds, lane.across);
  const lined = markers.length * PIXELS_PER_LINE < lane.width;
  const room = spaced(FLAG_SIZE);
  const drawOne = (x: number, colour: string, withLine: boolean) => {
    if (withLine) pen.upright(x, soundLane, colour);
    pen.flag({ x: Math.floor(x) + 0.5, y: lane.bottom }, FLAG_SIZE, colour);
  };
  for (const marker of markers) {
    const x = seconds.pixel(marker.seconds);
    if (room(x)) drawOne(x, COLOUR.tempo, lined);
  }
  const selected = markers.find(({ beat }) => beat === selectedBeat);
  if (!selected) return;
  const x = seconds.pixel(selected.seconds);
  drawOne(x, COLOUR.text, true);
  pen.tag(
    `Beat ${short(selected.beat)} at ${short(selected.seconds)} s`,
    { x, y: soundLane.top },
    soundLane,
  );
}
