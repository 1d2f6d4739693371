// Rulers and grid lines. A ruler's scale may be uneven, so marks are thinned by their pixels.

import { ticks, tickStep } from "d3-array";
import type { MeterMap } from "../time/meter_map";
import { clockTime, short } from "../ui/format";
import { type Box, COLOUR, type Pen } from "./pen";
import { gridStep, type Scale } from "./scale";

export const RULER_HEIGHT = 28;
const TICK_LENGTH = 5;
const LABEL_INSET = 5;
const BAR_GAP = 56;
const BEAT_GAP = 12;
const LABEL_GAP = 44;
const TICK_GAP = 90;
const LEVEL_GAP = 48;

/** Passes only those pixels that are `gap` or more after the last that it passed. */
export function spaced(gap: number): (pixel: number) => boolean {
  let last = -Infinity;
  return (pixel) => {
    if (pixel - last < gap) return false;
    last = pixel;
    return true;
  };
}

/** Lines for bars and beats down `box`, with their numbers in the margin above it. */
export function drawBars(pen: Pen, box: Box, beats: Scale, meters: MeterMap): void {
  const firstBar = meters.barAt(beats.value(box.left)).bar;
  const lastBar = meters.barAt(beats.value(box.right)).bar;
  const barsInGap = ((lastBar - firstBar) * BAR_GAP) / box.width;
  const stride = 2 ** Math.ceil(Math.log2(Math.max(1, barsInGap)));
  const ruler = box.band(box.top - RULER_HEIGHT + LABEL_INSET, box.bottom);
  const labelY = box.top - RULER_HEIGHT / 2;
  const roomForLabel = spaced(LABEL_GAP);

  for (let bar = firstBar - ((firstBar - 1) % stride); bar <= lastBar; bar += stride) {
    const [start, end] = [meters.beatAt(bar), meters.beatAt(bar + stride)];
    const [x, nextX] = [beats.pixel(start), beats.pixel(end)];
    if (x >= box.left) {
      pen.upright(x, ruler, COLOUR.grid);
      if (roomForLabel(x)) pen.text(String(bar), x + LABEL_INSET, labelY, COLOUR.text);
    }
    const [from, to] = [Math.max(x, box.left), Math.min(nextX, box.right)];
    const step = gridStep(beats, (from + to) / 2, BEAT_GAP * 2);
    const skipped = Math.floor((beats.value(from) - start) / step + 1e-9);
    for (let beat = start + (skipped + 1) * step; beat < end; beat += step) {
      const lineX = beats.pixel(beat);
      if (lineX > to) break;
      pen.upright(lineX, box, COLOUR.faint);
      const { count, denominator } = meters.barAt(beat);
      const onCount = stride === 1 && Number.isInteger(((beat - start) * denominator) / 4);
      if (onCount && nextX - lineX >= LABEL_GAP && roomForLabel(lineX)) {
        pen.text(`${bar}.${count}`, lineX + LABEL_INSET, labelY, COLOUR.label);
      }
    }
  }
}

function drawTicks(
  pen: Pen,
  box: Box,
  scale: Scale,
  label: (value: number, step: number) => string,
) {
  const [from, to] = [scale.value(box.left), scale.value(box.right)];
  const count = box.width / TICK_GAP;
  const roomForLabel = spaced(BAR_GAP);
  for (const value of ticks(from, to, count)) {
    const x = scale.pixel(value);
    pen.upright(x, box.band(box.bottom, box.bottom + TICK_LENGTH), COLOUR.label);
    if (!roomForLabel(x)) continue;
    const text = label(value, tickStep(from, to, count));
    pen.text(text, x, box.bottom + RULER_HEIGHT / 2 + 2, COLOUR.label, "center");
  }
  pen.level(box.bottom, box, COLOUR.grid);
}

/** Minutes and seconds in the margin below `box`. */
export function drawSeconds(pen: Pen, box: Box, seconds: Scale): void {
  const digitsFor = (step: number) => Math.max(0, Math.ceil(-Math.log10(step)));
  drawTicks(pen, box, seconds, (value, step) => clockTime(value, digitsFor(step)));
}

/** Beat numbers in the margin below `box`. */
export function drawBeats(pen: Pen, box: Box, scale: Scale): void {
  drawTicks(pen, box, scale, (value) => (value === 0 ? "beat 0" : short(value)));
}

/** Lines across `box` with their values in the margin to its left: round ones, or those given. */
export function drawLevels(pen: Pen, box: Box, scale: Scale, values?: number[], unit = ""): void {
  const round = () => ticks(scale.value(box.bottom), scale.value(box.top), box.height / LEVEL_GAP);
  for (const value of values ?? round()) {
    const y = scale.pixel(value);
    pen.level(y, box, COLOUR.faint);
    pen.text(short(value) + unit, box.left - 2 * LABEL_INSET, y, COLOUR.label, "right");
  }
}
