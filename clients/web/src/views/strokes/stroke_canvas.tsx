import type { Canvas, Stroke } from "#schema/song";
import { least, range } from "d3-array";
import { Chart, Needle, useFrame } from "../../chart/chart";
import { type Box, COLOUR, type Pen } from "../../chart/pen";
import type { Touch } from "../../chart/pointers";
import { drawLevels, RULER_HEIGHT } from "../../chart/rulers";
import { gridStep, linear, type Point } from "../../chart/scale";
import { short } from "../../ui/format";
import { arrowKeys, itemKeys } from "../../ui/keys";
import { clipColour } from "../clip_colour";
import { distanceToLine } from "./geometry";
import type { StrokeEditor } from "./stroke_editor";

const MARGINS = { left: 60, top: 16, right: 20, bottom: RULER_HEIGHT + 4 };
const STROKE_WIDTH = 5;
const BEAT_GAP = 40;
const KEY_STEP = 0.02;
const CURSORS = { Draw: "crosshair", Move: "move", Erase: "pointer" };
/** What Enter draws, for the arrows to move. */
const LEVEL_STROKE = [
  { x: 0, y: 0.5 },
  { x: 0.25, y: 0.5 },
];

function drawGrid(pen: Pen, box: Box, { loop, scale, q, semitones }: Canvas): void {
  const bySemitones = scale === "semitones";
  const [bottom, top] = bySemitones ? [-semitones, semitones] : [q, 2 - q];
  if (top > bottom) {
    drawLevels(pen, box, linear([bottom, top], box.upwards), undefined, bySemitones ? " st" : "×");
  }
  const beats = linear([0, loop], box.across);
  const step = gridStep(beats, box.left, BEAT_GAP);
  for (const beat of range(0, loop, step).concat(loop)) {
    const x = beats.pixel(beat);
    pen.upright(x, box, beat % (4 * step) === 0 ? COLOUR.grid : COLOUR.faint);
    if (beat === loop || x < box.right - BEAT_GAP / 2) {
      pen.text(short(beat), x, box.bottom + RULER_HEIGHT / 2 + 2, COLOUR.label, "center");
    }
  }
  pen.level((box.top + box.bottom) / 2, box, COLOUR.grid);
}

export function StrokeCanvas({ editor }: { editor: StrokeEditor }) {
  const { daemon, strokes, selected } = editor;
  const frame = useFrame(MARGINS);
  const { box } = frame;
  const { canvas, clips } = daemon.song.value;
  const tool = daemon.mayEdit.value ? editor.tool.value : undefined;
  const [across, up] = [linear([0, 1], box.across), linear([0, 1], box.upwards)];
  const placeOf = ({ x, y }: Point) => ({ x: across.value(x), y: up.value(y) });
  const pixelsOf = ({ points }: Stroke) =>
    points.map(({ x, y }) => ({ x: across.pixel(x), y: up.pixel(y) }));

  const strokeAt = (touch: Touch) => {
    const away = (stroke: Stroke) => distanceToLine(pixelsOf(stroke), touch);
    const nearest = least(strokes, away);
    return nearest && away(nearest) <= touch.reach ? nearest : undefined;
  };
  const draw = (pen: Pen) => {
    drawGrid(pen, box, canvas);
    const colours = new Map<string, string>();
    for (const stroke of strokes) {
      const colour = colours.get(stroke.clip) ?? clipColour(clips, stroke.clip);
      colours.set(stroke.clip, colour);
      if (stroke === selected) pen.line(pixelsOf(stroke), COLOUR.text, STROKE_WIDTH + 3);
      pen.line(pixelsOf(stroke), colour, STROKE_WIDTH);
    }
  };
  const grab = (touch: Touch) => {
    if (tool === "Draw") return editor.draw(touch, placeOf);
    if (tool === "Erase") return editor.sweep(touch, strokeAt);
    const stroke = tool && strokeAt(touch);
    return stroke && editor.move(stroke, touch, placeOf);
  };
  const tap = (touch: Touch) => {
    if (tool === "Erase") editor.remove(strokeAt(touch));
    else editor.selectedId.value = strokeAt(touch)?.id ?? "";
  };
  const keys = {
    ...itemKeys(
      (by) => editor.selectNext(by),
      () => editor.remove(editor.selected),
    ),
    ...arrowKeys((x, y) => editor.shiftSelected({ x: x * KEY_STEP, y: y * KEY_STEP })),
    Enter: () => void editor.add(LEVEL_STROKE),
  };
  const playheadPixel = () => {
    const laps = daemon.playhead.beat.value / canvas.loop;
    return across.pixel(laps - Math.floor(laps));
  };
  return (
    <Chart
      label="Stroke canvas"
      hover={() => tool && CURSORS[tool]}
      {...{ frame, draw, grab, tap, keys }}
    >
      <Needle box={box} x={playheadPixel} />
      {strokes.length === 0 && tool && (
        <p class="invitation">
          Draw a line. It plays its clip once, as long as it is wide and as high as it goes.
        </p>
      )}
    </Chart>
  );
}
