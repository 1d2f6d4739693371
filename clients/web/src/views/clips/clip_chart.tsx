import type { Deck } from "#schema/song";
import { useMemo } from "preact/hooks";
import { Chart, Needle, useFrame } from "../../chart/chart";
import type { Pen } from "../../chart/pen";
import type { Touch } from "../../chart/pointers";
import { drawBars, drawSeconds, RULER_HEIGHT } from "../../chart/rulers";
import type { Viewport } from "../../chart/viewport";
import type { Clip } from "../../daemon/song";
import { MeterMap } from "../../time/meter_map";
import { clamp, indexOfBeat } from "../../time/numbers";
import { WarpMap } from "../../time/warp_map";
import { arrowKeys, itemKeys } from "../../ui/keys";
import type { ClipEditor } from "./clip_editor";
import { ClipLayout, extentOf } from "./clip_layout";
import { drawBrush, drawStiffness, drawStretch } from "./shaping_lanes";
import { drawMarkers, drawSound } from "./sound_lanes";

const MARGINS = { left: 60, top: RULER_HEIGHT, right: 16, bottom: RULER_HEIGHT + 4 };
const KEY_STEP_SECONDS = 0.01;
/** A clip has no meter of its own. */
const FOUR_FOUR = new MeterMap([]);

/** The clip's beat that a deck plays at a song beat. */
function deckBeat(deck: Deck, songBeat: number, clipBeats: number): number {
  const NEARLY_WHOLE = 1 / 16;
  const beat = songBeat - (deck.launches.at(-1)?.beat ?? 0);
  if (!deck.loop) return beat;
  const whole = Math.round(clipBeats);
  const natural = whole >= 1 && Math.abs(clipBeats - whole) <= NEARLY_WHOLE ? whole : clipBeats;
  const { start, end } = deck.loop_range ?? { start: 0, end: natural };
  if (beat >= 0 && beat < start) return beat;
  return beat - Math.floor((beat - start) / (end - start)) * (end - start);
}

interface ClipChartProps {
  editor: ClipEditor;
  clip: Clip;
  viewport: Viewport;
}

export function ClipChart({ editor, clip: stored, viewport }: ClipChartProps) {
  const { daemon } = editor;
  const frame = useFrame(MARGINS);
  const { box } = frame;
  const clip = editor.shown(stored);
  const layout = new ClipLayout(
    clip,
    editor.transients.value,
    box,
    viewport.over(extentOf(stored)),
  );
  const solved = useMemo(() => clip.solved && new WarpMap(clip.solved), [clip.solved]);
  const heard = solved ?? layout.warp;
  const { map, decks } = daemon.song.value;
  const deck = decks.find((each) => each.playing && each.clip === clip.name);
  const mayEdit = daemon.mayEdit.value;
  const waveform = editor.waveform.value;
  const selectedBeat = editor.selectedBeat.value;
  const [painting, brush] = [editor.painting.value, editor.brush.value];

  const draw = (pen: Pen) => {
    const upper = box.band(box.top, layout.soundLane.bottom);
    drawSound(pen, layout, waveform);
    drawBars(pen, upper, layout.beats, FOUR_FOUR);
    drawSeconds(pen, box, layout.seconds);
    pen.within(upper, () => drawMarkers(pen, layout, selectedBeat));
    drawStiffness(pen, layout);
    if (painting) drawBrush(pen, layout, painting, brush);
    drawStretch(pen, layout, heard, clip.stiffness?.bpm ?? map.tempoAt(0));
  };
  const grab = (touch: Touch) => {
    if (!mayEdit) return undefined;
    if (layout.stiffnessLane.holds(touch))
      return editor.paint((to) => layout.regionBetween(touch, to));
    const marker = layout.markerAt(touch);
    return marker && editor.drag(marker, (to) => layout.draggedSeconds(marker, to));
  };
  const doubleTap = (touch: Touch) => {
    if (!mayEdit || touch.y > layout.soundLane.bottom) return;
    const marker = layout.markerAt(touch);
    if (marker) editor.remove(marker.beat);
    else void editor.pin(layout.pinAt(touch));
  };
  const hover = (touch: Touch) => {
    if (!mayEdit) return undefined;
    return layout.stiffnessLane.holds(touch) ? "crosshair" : layout.markerAt(touch) && "ew-resize";
  };

  const { markers } = clip.warp;
  const selected = selectedBeat === undefined ? undefined : indexOfBeat(markers, selectedBeat);
  const step = (by: number) => {
    const marker = markers[clamp((selected ?? -1) + by, 0, markers.length - 1)];
    editor.selectedBeat.value = marker?.beat;
    if (marker) viewport.reveal(marker.seconds);
  };
  const shift = (right: number) => {
    const marker = markers[selected ?? -1];
    if (marker && right)
      void editor.pin({ ...marker, seconds: marker.seconds + right * KEY_STEP_SECONDS });
  };
  const pixelOf = (beat: number | undefined) =>
    beat === undefined ? undefined : layout.seconds.pixel(heard.secondsAt(beat));
  const clipBeats = layout.warp.beatAt(clip.file?.seconds ?? 0);

  return (
    <Chart
      label="Waveform"
      keys={{ ...itemKeys(step, () => editor.remove(selectedBeat)), ...arrowKeys(shift) }}
      tap={(touch) => (editor.selectedBeat.value = layout.markerAt(touch)?.beat)}
      {...{ frame, viewport, draw, grab, doubleTap, hover }}
    >
      <Needle
        box={box}
        x={() =>
          pixelOf(deck && clip.file && deckBeat(deck, daemon.playhead.beat.value, clipBeats))
        }
      />
      <Needle box={box} kind="audition" x={() => pixelOf(editor.auditionBeat.value)} />
    </Chart>
  );
}
