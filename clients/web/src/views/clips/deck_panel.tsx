import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import type { Command } from "../../daemon/daemon";
import type { Clip } from "../../daemon/song";
import { WarpMap } from "../../time/warp_map";
import { Button, Captioned, Editing, Menu, Panel, Setting } from "../../ui/controls";
import { MODES } from "../modes";
import { Audition } from "./audition";
import type { ClipEditor } from "./clip_editor";

const USUAL_DECKS = ["a", "b", "c", "d"];
const NEW_DECK = {
  mode: "auto",
  pitch: 0,
  gain: 1,
  loop: true,
  mute: false,
  playing: false,
  clip: "",
};
const AUDITION_SECONDS = 20;
const AUDITION_LABELS = {
  idle: "Audition here",
  rendering: "Rendering…",
  playing: "Stop audition",
};

interface DeckProps {
  editor: ClipEditor;
  clip: Clip;
}

function AuditionButton({
  editor,
  clip,
  mode,
  pitch,
}: DeckProps & { mode: string; pitch: number }) {
  const audition = useMemo(() => new Audition(editor), [editor]);
  useEffect(() => () => audition.stop(), [audition]);
  const state = audition.state.value;
  const start = () => {
    const whole = new WarpMap(clip.solved ?? clip.warp).beatAt(clip.file?.seconds ?? 0);
    const beats = Math.min(whole, editor.daemon.song.value.map.beatAt(AUDITION_SECONDS));
    void audition.start(beats, mode, pitch);
  };
  return (
    <Button
      label={AUDITION_LABELS[state]}
      hint="Hear it in this browser, under the song’s tempo map"
      on={state !== "idle"}
      disabled={!clip.file}
      onPress={state === "idle" ? start : () => audition.stop()}
    />
  );
}

export function DeckPanel({ editor, clip }: DeckProps) {
  const { daemon } = editor;
  const { decks, lead } = daemon.song.value;
  const chosen = useSignal<string | undefined>(undefined);
  const names = [...new Set([...USUAL_DECKS, ...decks.map(({ name }) => name)])].sort();
  const free = names.find((name) => !decks.some((each) => each.name === name && each.playing));
  const deck = chosen.value ?? decks.find((each) => each.clip === clip.name)?.name ?? free ?? "a";
  const existing = decks.find(({ name }) => name === deck);
  const { mode, pitch, gain, loop, mute, playing, clip: loaded } = existing ?? NEW_DECK;
  const send = (command: Command) =>
    daemon.send(...(existing ? [] : [{ deck_add: { deck } }]), command);
  const waiting = playing && !daemon.playhead.playing.value;
  return (
    <Panel title="Deck">
      <div class="row">
        <Menu
          label="Deck"
          options={names}
          value={deck}
          onChoose={(name) => (chosen.value = name)}
        />
        <Editing class="joined">
          <Button
            label="Play on deck"
            icon="play"
            on={playing && loaded === clip.name}
            onPress={() => daemon.send({ deck_play: { deck, clip: clip.name } })}
          />
          <Button
            label="Stop deck"
            icon="stop"
            disabled={!playing}
            onPress={() => daemon.send({ deck_stop: { deck } })}
          />
        </Editing>
        <AuditionButton {...{ editor, clip, mode, pitch }} />
      </div>
      <Editing>
        <Captioned caption="Mode">
          <Menu
            label="Mode"
            options={MODES}
            value={mode}
            onChoose={(to) => send({ deck_mode: { deck, mode: to } })}
          />
        </Captioned>
        <Setting
          caption="Semitones"
          value={pitch}
          onEnter={(semitones) => send({ deck_pitch: { deck, semitones } })}
        />
        <Setting
          caption="Gain"
          value={gain}
          onEnter={(to) => send({ deck_gain: { deck, gain: to } })}
        />
      </Editing>
      <Editing>
        <Button
          label="Loop clip"
          on={loop}
          onPress={() => send({ deck_loop: { deck, on: !loop } })}
        />
        <Button label="Mute" on={mute} onPress={() => send({ deck_mute: { deck, on: !mute } })} />
        <Button
          label="Lead"
          hint="The master tempo follows this deck"
          on={lead === deck}
          onPress={() => send({ deck_lead: { deck, on: lead !== deck } })}
        />
      </Editing>
      {waiting && <p class="hint">It sounds once the transport plays.</p>}
    </Panel>
  );
}
