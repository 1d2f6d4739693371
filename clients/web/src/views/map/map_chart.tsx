import { useMemo } from "preact/hooks";
import { Chart, Needle, useFrame } from "../../chart/chart";
import type { Drag, Touch } from "../../chart/pointers";
import { RULER_HEIGHT } from "../../chart/rulers";
import { distance } from "../../chart/scale";
import type { Viewport } from "../../chart/viewport";
import { indexOfBeat } from "../../time/numbers";
import { arrowKeys, itemKeys } from "../../ui/keys";
import { drawMap } from "./map_drawing";
import type { MapEditor } from "./map_editor";
import { type EvenRuler, extentOf, MapLayout, temposOver } from "./map_layout";

const MARGINS = { left: 52, top: RULER_HEIGHT + 4, right: 16, bottom: RULER_HEIGHT + 4 };

interface MapChartProps {
  editor: MapEditor;
  viewport: Viewport;
  even: EvenRuler;
  /** For markers that are added. */
  shape: string;
}

export function MapChart({ editor, viewport, even, shape }: MapChartProps) {
  const { daemon, map, selected, selectedIndex } = editor;
  const frame = useFrame(MARGINS);
  const { box } = frame;
  // The axes must not move under a drag.
  const steady = editor.draft.value?.base ?? map;
  const range = viewport.over(extentOf(steady, even));
  const tempos = useMemo(() => temposOver(steady, even, range), [steady, even, ...range]);
  const layout = new MapLayout(map, box, even, range, tempos);
  const mayEdit = daemon.mayEdit.value;
  const meters = daemon.meters.value;
  const loop = daemon.lastSpan.value?.loop;

  const onBend = (touch: Touch) => {
    const bend = layout.bendOf(selectedIndex ?? 0);
    return bend !== undefined && distance(bend, touch) <= touch.reach;
  };
  const grab = (touch: Touch): Drag | undefined => {
    if (!mayEdit) return undefined;
    const marker = layout.markerAt(touch);
    if (marker) {
      const index = indexOfBeat(map.markers, marker.beat) ?? 0;
      return editor.drag(marker, (to) => layout.moved(index, to));
    }
    if (!selected || !selectedIndex || !onBend(touch)) return undefined;
    return editor.drag(selected, (to) => layout.bent(selectedIndex, to));
  };
  const tap = (touch: Touch) => {
    if (box.holds(touch)) editor.selectedBeat.value = layout.markerAt(touch)?.beat;
    else if (mayEdit) daemon.send({ transport_locate: { beat: layout.beatAt(touch) } });
  };
  const doubleTap = (touch: Touch) => {
    if (!mayEdit || !box.holds(touch)) return;
    const marker = layout.markerAt(touch);
    const beat = layout.beatAt(touch);
    if (marker) editor.remove(marker);
    else void editor.add(beat, layout.bpmAt(touch, map.factorAt(beat)), shape);
  };
  const hover = (touch: Touch) => {
    if (!mayEdit) return undefined;
    if (!box.holds(touch)) return "pointer";
    return layout.markerAt(touch) ? "move" : onBend(touch) ? "ns-resize" : undefined;
  };
  const step = (by: number) => {
    const { beat } = editor.selectNext(by);
    viewport.reveal(even === "Beats" ? beat : map.secondsAt(beat));
  };

  return (
    <Chart
      label="Tempo curve"
      frame={frame}
      viewport={viewport}
      draw={(pen) => drawMap(pen, layout, meters, loop, selectedIndex)}
      keys={{
        ...itemKeys(step, () => editor.remove(editor.selected)),
        ...arrowKeys((right, up) => editor.shiftSelected(right, up)),
      }}
      {...{ grab, tap, doubleTap, hover }}
    >
      <Needle box={box} x={() => layout.beats.pixel(daemon.playhead.beat.value)} />
      {map.markers.length === 1 && mayEdit && (
        <p class="invitation">
          Press play to start. Double-click or double-tap here to add a first tempo marker.
        </p>
      )}
    </Chart>
  );
}
