import { least, range } from "d3-array";
import { Chart, useFrame } from "../../chart/chart";
import { Box, COLOUR, type Pen } from "../../chart/pen";
import type { Drag, Touch } from "../../chart/pointers";
import { drawLevels, drawBeats, RULER_HEIGHT, spaced } from "../../chart/rulers";
import { distance, gridStep, linear, type Scale, snapped } from "../../chart/scale";
import { tempoCurve, Trace } from "../../chart/trace";
import { roundTo, SECONDS_PER_MINUTE } from "../../time/numbers";
import { short } from "../../ui/format";
import { arrowKeys, type Keys } from "../../ui/keys";
import type { Lesson } from "./lesson";

const MARGINS = { left: 60, top: 16, right: 22, bottom: RULER_HEIGHT + 4 };
const HEADROOM = 1.25;
const DOT_GAP = 22;
const CURSOR_SNAP = 3;
const PIN_STEP_SECONDS = 0.001;
const KEY_STEP_SECONDS = 0.1;

function keysFor(lesson: Lesson): Keys {
  const unpin = () => lesson.unpin(lesson.cursor);
  const move = (right: number, up: number) => {
    const beat = (lesson.cursor += right);
    const seconds = lesson.map.secondsAt(beat) + up * KEY_STEP_SECONDS;
    if (up !== 0) void lesson.pin({ beat, seconds });
  };
  return { ...arrowKeys(move), Delete: unpin, Backspace: unpin };
}

function cursorDrag(lesson: Lesson, beats: Scale): Drag {
  return {
    move: ({ x }) => (lesson.cursor = snapped(beats, x, CURSOR_SNAP)),
    end: () => undefined,
  };
}

function drawAxes(pen: Pen, box: Box, beats: Scale, heights: Scale, cursor: number): void {
  drawLevels(pen, box, heights, undefined, " s");
  drawBeats(pen, box, beats);
  pen.upright(beats.pixel(cursor), box, COLOUR.text);
}

/** 60 / BPM over beats, shaded up to the cursor. */
export function PeriodChart({ lesson }: { lesson: Lesson }) {
  const frame = useFrame(MARGINS);
  const { box } = frame;
  const { map, cursor, lastBeat } = lesson;
  const beats = linear([0, lastBeat], box.across);
  const [slowest] = lesson.settled.tempoRange(0, lastBeat);
  const periods = linear([0, (HEADROOM * SECONDS_PER_MINUTE) / slowest], box.upwards);
  const heightOf = (bpm: number) => periods.pixel(SECONDS_PER_MINUTE / bpm);
  const draw = (pen: Pen) => {
    drawAxes(pen, box, beats, periods, cursor);
    const curve = new Trace(tempoCurve(map), box, beats, heightOf);
    const here = { x: beats.pixel(cursor), y: heightOf(map.tempoAt(cursor)) };
    pen.within(new Box(box.left, box.top, here.x, box.bottom), () => {
      curve.shade(pen, box.bottom, COLOUR.time);
    });
    pen.within(box, () => curve.draw(pen, COLOUR.tempo));
    pen.dot(here, COLOUR.tempo, true);
    pen.tag(`${short(map.tempoAt(cursor), 2)} BPM`, here, box);
  };
  const slide = cursorDrag(lesson, beats);
  return (
    <Chart
      label="Seconds per beat"
      frame={frame}
      draw={draw}
      keys={keysFor(lesson)}
      grab={() => slide}
      tap={(touch) => slide.move(touch)}
      hover={() => "ew-resize"}
    />
  );
}

/** t(β), with a dot to drag on each pin and on evenly spaced beats. */
export function TimeChart({ lesson }: { lesson: Lesson }) {
  const frame = useFrame(MARGINS);
  const { box } = frame;
  const { map, cursor, lastBeat, mayPin } = lesson;
  const trial = lesson.trial.value;
  const beats = linear([0, lastBeat], box.across);
  const seconds = linear([0, HEADROOM * lesson.settled.secondsAt(lastBeat)], box.upwards);
  const pointAt = (beat: number) => ({
    x: beats.pixel(beat),
    y: seconds.pixel(map.secondsAt(beat)),
  });
  const step = Math.max(1, gridStep(beats, box.left, DOT_GAP));
  const room = spaced(DOT_GAP / 2);
  const pinned = map.pins.map(({ beat }) => beat).filter((beat) => room(beats.pixel(beat)));
  const loose = range(step, lastBeat + step / 2, step).filter((beat) => beat <= lastBeat);

  const dotAt = (touch: Touch) => {
    const away = (beat: number) => distance(pointAt(beat), touch);
    const nearest = least([...pinned, ...loose], away);
    return mayPin && nearest && away(nearest) <= touch.reach ? nearest : undefined;
  };
  const draw = (pen: Pen) => {
    drawAxes(pen, box, beats, seconds, cursor);
    const here = pointAt(cursor);
    pen.fill(here.x - 2, here.y, here.x + 2, box.bottom, COLOUR.time);
    pen.level(here.y, new Box(box.left, box.top, here.x, box.bottom), COLOUR.grid);
    const curve = new Trace({ valueAt: (beat) => map.secondsAt(beat) }, box, beats, (at) =>
      seconds.pixel(at),
    );
    pen.within(box, () => curve.draw(pen, COLOUR.time));
    for (const beat of loose) pen.dot(pointAt(beat), COLOUR.time, false);
    for (const beat of pinned) pen.dot(pointAt(beat), COLOUR.text, true);
    if (typeof trial?.outcome === "string") {
      const finger = { x: here.x, y: seconds.pixel(trial.pin.seconds) };
      pen.dot(finger, COLOUR.wrong, true);
      pen.tag(trial.outcome, finger, box, COLOUR.wrong);
    } else {
      pen.tag(
        `${short(map.secondsAt(cursor))} s`,
        { x: here.x, y: (here.y + box.bottom) / 2 },
        box,
      );
    }
  };
  const slide = cursorDrag(lesson, beats);
  const grab = (touch: Touch) => {
    const beat = dotAt(touch);
    return beat ? lesson.drag(beat, ({ y }) => roundTo(seconds.value(y), PIN_STEP_SECONDS)) : slide;
  };
  return (
    <Chart
      label="Song time"
      frame={frame}
      draw={draw}
      keys={keysFor(lesson)}
      grab={grab}
      tap={(touch) => (lesson.cursor = dotAt(touch) ?? snapped(beats, touch.x, CURSOR_SNAP))}
      doubleTap={(touch) => lesson.unpin(dotAt(touch) ?? 0)}
      hover={(touch) => (dotAt(touch) ? "ns-resize" : "ew-resize")}
    />
  );
}
