import { useSignal } from "@preact/signals";
import type { Clip } from "../../daemon/song";
import { indexOfBeat, itemAt } from "../../time/numbers";
import { WarpMap } from "../../time/warp_map";
import { Button, Editing, NumberField, Panel, Setting } from "../../ui/controls";
import { short } from "../../ui/format";
import { LongTable } from "../../ui/long_table";
import type { ClipEditor } from "./clip_editor";

export function WarpPanel({ editor, clip }: { editor: ClipEditor; clip: Clip }) {
  const { daemon, name } = editor;
  const { markers, end_bpm } = clip.warp;
  const warp = new WarpMap(clip.warp);
  const newBeat = useSignal(4);
  const add = () =>
    void editor.pin({ beat: newBeat.value, seconds: warp.secondsAt(newBeat.value) });
  const cells = (index: number) => {
    const marker = itemAt(markers, index);
    const { beat } = marker;
    return [
      <NumberField label="Beat" value={beat} onEnter={(to) => editor.rebeat(marker, to)} />,
      <NumberField
        label="Seconds"
        value={marker.seconds}
        onEnter={(seconds) => void editor.pin({ beat, seconds })}
      />,
      short(warp.tempoAt(beat), 2),
      <Button label="Delete" icon="cross" kind="quiet" onPress={() => editor.remove(beat)} />,
    ];
  };
  return (
    <Panel title="Warp markers">
      <Editing>
        <Setting
          caption="At beat"
          value={newBeat.value}
          onEnter={(beat) => (newBeat.value = beat)}
        />
        <Button label="Add warp marker" icon="plus" onPress={add} />
        <Setting
          caption="End BPM"
          value={end_bpm}
          placeholder={short(warp.tempoAt(Infinity), 2)}
          onEnter={(bpm) => daemon.send({ warp_end_tempo: { clip: name, bpm } })}
          onClear={() => daemon.send({ warp_set: { clip: name, warp: { markers } } })}
        />
        <Button
          label="Clear"
          hint="Drop all warp markers"
          onPress={() => daemon.send({ warp_clear: { clip: name } })}
        />
      </Editing>
      <LongTable
        label="Warp markers"
        class="warps"
        headings={["Beat", "Seconds", "BPM", ""]}
        count={markers.length}
        selected={indexOfBeat(markers, editor.selectedBeat.value ?? NaN)}
        onSelect={(index) => (editor.selectedBeat.value = itemAt(markers, index).beat)}
        cells={cells}
      />
    </Panel>
  );
}
