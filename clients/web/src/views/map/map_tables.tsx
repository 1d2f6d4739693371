import type { Marker } from "#schema/song";
import { useSignal } from "@preact/signals";
import { itemAt } from "../../time/numbers";
import { DEFAULT_CURVE, SHAPES } from "../../time/ramp";
import { useDaemon } from "../../ui/context";
import { Button, Editing, Menu, NumberField, Panel, Setting } from "../../ui/controls";
import { clockTime } from "../../ui/format";
import { LongTable } from "../../ui/long_table";
import type { MapEditor } from "./map_editor";

function markerCells(editor: MapEditor, marker: Marker) {
  const { daemon, map } = editor;
  const { beat, bpm, shape, curve, jump } = marker;
  const change = (edit: Partial<Marker>) => void editor.change(marker, edit);
  const jumpTo = (to: number) => daemon.send({ map_jump: { beat, bpm: to } });
  const { bar, count } = daemon.meters.value.barAt(beat);
  const later = beat > 0;
  return [
    <NumberField
      label="Beat"
      value={beat}
      disabled={!later}
      onEnter={(to) => change({ beat: to })}
    />,
    <NumberField label="BPM" value={bpm} onEnter={(to) => change({ bpm: to })} />,
    later ? (
      <Menu label="Shape" options={SHAPES} value={shape} onChoose={(to) => change({ shape: to })} />
    ) : (
      "initial"
    ),
    shape === "curved" && (
      <NumberField
        label="Curve"
        value={curve || DEFAULT_CURVE}
        onEnter={(to) => change({ curve: to })}
      />
    ),
    later && (
      <NumberField
        label="Jump"
        value={jump || undefined}
        placeholder="none"
        onEnter={jumpTo}
        onClear={() => jumpTo(bpm)}
      />
    ),
    `${bar}.${count}`,
    clockTime(map.secondsAt(beat), 3),
    later && (
      <Button label="Delete" icon="cross" kind="quiet" onPress={() => editor.remove(marker)} />
    ),
  ];
}

export function MarkerTable({ editor }: { editor: MapEditor }) {
  const { markers } = editor.map;
  return (
    <Panel title="Markers">
      <LongTable
        label="Tempo markers"
        class="markers"
        headings={["Beat", "BPM", "Arrives by", "Curve", "Jumps to", "Bar", "Time", ""]}
        count={markers.length}
        selected={editor.selectedIndex}
        onSelect={(index) => (editor.selectedBeat.value = itemAt(markers, index).beat)}
        cells={(index) => markerCells(editor, itemAt(markers, index))}
      />
    </Panel>
  );
}

export function MeterTable() {
  const daemon = useDaemon();
  const { meters } = daemon.meters.value;
  const next = useSignal({ bar: 1, numerator: 3, denominator: 4 });
  const field = (caption: string, key: keyof typeof next.value) => (
    <Setting
      caption={caption}
      value={next.value[key]}
      onEnter={(to) => (next.value = { ...next.value, [key]: Math.round(to) })}
    />
  );
  const set = () => daemon.send({ map_meter: { ...next.value, bar: String(next.value.bar) } });
  const cells = (index: number) => {
    const { bar, numerator, denominator } = itemAt(meters, index);
    const remove = () => daemon.send({ map_unmeter: { bar } });
    return [
      bar,
      `${numerator}/${denominator}`,
      <Button label="Delete" icon="cross" kind="quiet" onPress={remove} />,
    ];
  };
  return (
    <Panel title="Meters">
      <Editing>
        {field("From bar", "bar")}
        {field("Count", "numerator")}
        {field("Note", "denominator")}
        <Button label="Set meter" icon="plus" onPress={set} />
      </Editing>
      {meters.length === 0 ? (
        <p class="hint">4/4 throughout.</p>
      ) : (
        <LongTable
          label="Meters"
          class="meters"
          headings={["Bar", "Meter", ""]}
          count={meters.length}
          cells={cells}
        />
      )}
    </Panel>
  );
}
