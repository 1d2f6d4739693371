import { useSignal } from "@preact/signals";
import type { Clip } from "../../daemon/song";
import { Button, Captioned, Editing, Menu, Panel, Setting, Switch } from "../../ui/controls";
import type { ClipEditor } from "./clip_editor";

const UNSHAPED = { mu: 0.01, smoothing: 0, least_stretch: 0, swing: 0.5, swing_division: 8 };
const DIVISIONS = ["1/4", "1/8", "1/16", "1/32"];

/** Painting by numbers, for the keyboard. */
function RegionForm({ editor }: { editor: ClipEditor }) {
  const region = useSignal({ start: 0, end: 1, stiffness: 10 });
  const field = (caption: string, key: keyof typeof region.value) => (
    <Setting
      caption={caption}
      value={region.value[key]}
      onEnter={(to) => (region.value = { ...region.value, [key]: to })}
    />
  );
  const paint = () =>
    editor.daemon.send({ stiffness_region: { clip: editor.name, ...region.value } });
  return (
    <Editing>
      {field("From (s)", "start")}
      {field("To (s)", "end")}
      {field("Stiffness", "stiffness")}
      <Button label="Paint this part" icon="plus" onPress={paint} />
    </Editing>
  );
}

export function StiffnessPanel({
  editor,
  clip: { stiffness },
}: {
  editor: ClipEditor;
  clip: Clip;
}) {
  const { daemon, name: clip, brush } = editor;
  const { mu, smoothing, least_stretch, swing, swing_division } = stiffness ?? UNSHAPED;
  const most = stiffness?.greatest_stretch;
  const limit = (least: number, greatest?: number) =>
    daemon.send({ stiffness_limits: { clip, least, greatest } });
  const setSwing = (share: number, division: number) =>
    daemon.send({ stiffness_swing: { clip, share, division } });
  return (
    <Panel title="Stiffness">
      <Editing>
        <Switch
          label="Brush"
          options={["Paint", "Erase"]}
          value={brush.value}
          onChoose={(to) => (brush.value = to)}
        />
        <Button
          label="Stiffen attacks"
          onPress={() => daemon.send({ stiffness_transients: { clip } })}
        />
        <Button
          label="Clear"
          hint="Drop all shaping"
          onPress={() => daemon.send({ stiffness_clear: { clip } })}
        />
      </Editing>
      <Editing>
        <Setting
          caption="μ"
          value={mu}
          onEnter={(to) => daemon.send({ stiffness_mu: { clip, mu: to } })}
        />
        <Setting
          caption="Least ×"
          value={least_stretch || undefined}
          placeholder="none"
          onEnter={(to) => limit(to, most)}
          onClear={() => limit(0, most)}
        />
        <Setting
          caption="Most ×"
          value={most}
          placeholder="none"
          onEnter={(to) => limit(least_stretch, to)}
          onClear={() => limit(least_stretch)}
        />
        <Setting
          caption="Smooth (s)"
          value={smoothing}
          onEnter={(seconds) => daemon.send({ stiffness_smooth: { clip, seconds } })}
        />
        <Setting
          caption="Swing"
          value={swing}
          onEnter={(share) => setSwing(share, swing_division)}
        />
        <Captioned caption="of notes">
          <Menu
            label="Swung notes"
            options={DIVISIONS}
            value={`1/${swing_division}`}
            onChoose={(to) => setSwing(swing, Number(to.slice(2)))}
          />
        </Captioned>
      </Editing>
      <RegionForm editor={editor} />
    </Panel>
  );
}
