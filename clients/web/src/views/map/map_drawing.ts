import type { Range as Loop } from "#schema/song";
import { COLOUR, type Pen, wash } from "../../chart/pen";
import { drawBars, drawLevels, drawSeconds, RULER_HEIGHT, spaced } from "../../chart/rulers";
import { tempoCurve, Trace } from "../../chart/trace";
import type { MeterMap } from "../../time/meter_map";
import { short } from "../../ui/format";
import type { MapLayout } from "./map_layout";

/** With less room than this for each, handles would only hide the curve. */
const PIXELS_PER_HANDLE = 8;
const PIN_SIZE = 5;
const SELECTED_RADIUS = 7;
const BEND_RADIUS = 4;

function drawLoop(pen: Pen, { box, beats }: MapLayout, loop: Loop): void {
  const [left, right] = [beats.pixel(loop.start), beats.pixel(loop.end)];
  pen.within(box.band(box.top - RULER_HEIGHT, box.top), () => {
    pen.fill(left, box.top - RULER_HEIGHT, right, box.top, wash(COLOUR.stretch));
    pen.fill(left, box.top - 2, right, box.top, COLOUR.stretch);
  });
}

function drawPins(pen: Pen, { box, beats, map }: MapLayout): void {
  const [from, to] = [beats.value(box.left), beats.value(box.right)];
  const room = spaced(PIN_SIZE);
  for (const { beat } of map.pins) {
    if (beat < from || beat > to) continue;
    const x = beats.pixel(beat);
    if (room(x)) pen.flag({ x, y: box.bottom }, PIN_SIZE, COLOUR.time);
  }
}

function drawSelected(pen: Pen, layout: MapLayout, index: number): void {
  const marker = layout.map.markers[index];
  if (!marker) return;
  const bend = layout.bendOf(index);
  if (bend) pen.dot(bend, COLOUR.text, false, BEND_RADIUS);
  const handle = layout.handleOf(marker);
  if (handle.x < layout.box.left || handle.x > layout.box.right) return;
  pen.dot(handle, COLOUR.tempo, true, SELECTED_RADIUS);
  pen.tag(`${short(marker.bpm)} BPM at beat ${short(marker.beat)}`, handle, layout.box);
}

export function drawMap(
  pen: Pen,
  layout: MapLayout,
  meters: MeterMap,
  loop?: Loop,
  selected?: number,
): void {
  const { box, map } = layout;
  if (loop) drawLoop(pen, layout, loop);
  drawLevels(pen, box, layout.tempo);
  drawBars(pen, box, layout.beats, meters);
  drawSeconds(pen, box, layout.seconds);
  pen.within(box, () => {
    const curve = new Trace(tempoCurve(map), box, layout.beats, (bpm) => layout.tempo.pixel(bpm));
    curve.shade(pen, box.bottom, COLOUR.tempo);
    curve.draw(pen, COLOUR.tempo);
    drawPins(pen, layout);
    const markers = layout.markersBetween(box.left, box.right);
    if (markers.length * PIXELS_PER_HANDLE < box.width) {
      for (const marker of markers) pen.dot(layout.handleOf(marker), COLOUR.tempo, false);
    }
    if (selected !== undefined) drawSelected(pen, layout, selected);
  });
}
