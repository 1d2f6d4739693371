import { useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import { ZoomButtons } from "../../chart/chart";
import { Viewport } from "../../chart/viewport";
import { DEFAULT_BPM } from "../../time/numbers";
import { SHAPES } from "../../time/ramp";
import { useDaemon } from "../../ui/context";
import { Button, Captioned, Editing, Menu, Setting, Switch } from "../../ui/controls";
import { MapChart } from "./map_chart";
import { MapEditor } from "./map_editor";
import type { EvenRuler } from "./map_layout";
import { MarkerTable, MeterTable } from "./map_tables";

const FIRST_MARKER = { beat: 16, bpm: DEFAULT_BPM, shape: "linear" };

export function MapView() {
  const daemon = useDaemon();
  const editor = useMemo(() => new MapEditor(daemon), []);
  const viewport = useMemo(() => new Viewport(), []);
  const even = useSignal<EvenRuler>("Beats");
  const next = useSignal(FIRST_MARKER);
  const { beat, bpm, shape } = next.value;
  const plan = (edit: Partial<typeof FIRST_MARKER>) => (next.value = { ...next.value, ...edit });
  const chooseRuler = (ruler: EvenRuler) => {
    even.value = ruler;
    viewport.fit();
  };
  return (
    <>
      <div class="toolbar">
        <div class="captioned">
          <span>Evenly spaced</span>
          <Switch
            label="Evenly spaced"
            options={["Beats", "Seconds"]}
            value={even.value}
            onChoose={chooseRuler}
          />
        </div>
        <ZoomButtons viewport={viewport} />
        <p class="hint">
          Drag a marker to move it, or the middle of its ramp to bend it. Tap a ruler to go there.
        </p>
        <Editing>
          <Setting caption="At beat" value={beat} onEnter={(to) => plan({ beat: to })} />
          <Setting caption="BPM" label="New BPM" value={bpm} onEnter={(to) => plan({ bpm: to })} />
          <Captioned caption="Arrives by">
            <Menu
              label="New shape"
              options={SHAPES}
              value={shape}
              onChoose={(to) => plan({ shape: to })}
            />
          </Captioned>
          <Button
            label="Add marker"
            kind="primary"
            onPress={() => void editor.add(next.value.beat, next.value.bpm, shape)}
          />
        </Editing>
      </div>
      <MapChart editor={editor} viewport={viewport} even={even.value} shape={shape} />
      <div class="panels">
        <MarkerTable editor={editor} />
        <MeterTable />
      </div>
    </>
  );
}
