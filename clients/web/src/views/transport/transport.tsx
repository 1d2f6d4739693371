import { useSignal } from "@preact/signals";
import type { Command, Daemon } from "../../daemon/daemon";
import { useDaemon } from "../../ui/context";
import { Button, Editing, Setting } from "../../ui/controls";
import type { Keys } from "../../ui/keys";
import { Readout } from "./readout";

const NUDGE_BEATS = 1 / 16;
const FIRST_LOOP = { start: 0, end: 16 };
const FIRST_RAMP = { bpm: 140, beats: 8 };

const REWIND: Command = { transport_locate: { beat: 0 } };
const nudge = (direction: number): Command => ({ tempo_nudge: { beats: direction * NUDGE_BEATS } });

export function transportKeys(daemon: Daemon): Keys {
  const send = (command: Command) => () => daemon.send(command);
  return {
    " ": () =>
      daemon.send(daemon.lastSpan.value?.playing ? { transport_stop: {} } : { transport_play: {} }),
    Home: send(REWIND),
    t: send({ tempo_tap: {} }),
    ",": send(nudge(-1)),
    ".": send(nudge(1)),
    "Ctrl+z": send({ undo: {} }),
    "Ctrl+Shift+z": send({ redo: {} }),
    "Ctrl+y": send({ redo: {} }),
  };
}

function LoopControls() {
  const daemon = useDaemon();
  const planned = useSignal(FIRST_LOOP);
  const active = daemon.lastSpan.value?.loop;
  const range = active ?? planned.value;
  const change = (edit: Partial<typeof range>) => {
    planned.value = { ...range, ...edit };
    if (active) daemon.send({ transport_loop: planned.value });
  };
  const toggle = () => {
    planned.value = range;
    daemon.send(active ? { transport_unloop: {} } : { transport_loop: range });
  };
  return (
    <div class="row">
      <Setting caption="Loop from" value={range.start} onEnter={(start) => change({ start })} />
      <Setting
        caption="to beat"
        label="Loop to"
        value={range.end}
        onEnter={(end) => change({ end })}
      />
      <Button label="Loop" icon="loop" on={Boolean(active)} onPress={toggle} />
    </div>
  );
}

function RampControls() {
  const daemon = useDaemon();
  const ramp = useSignal(FIRST_RAMP);
  const { bpm, beats } = ramp.value;
  return (
    <div class="row">
      <Setting caption="Ramp to" value={bpm} onEnter={(to) => (ramp.value = { bpm: to, beats })} />
      <Setting
        caption="over beats"
        label="Ramp beats"
        value={beats}
        onEnter={(over) => (ramp.value = { bpm, beats: over })}
      />
      <Button label="Ramp" onPress={() => daemon.send({ tempo_ramp: ramp.value })} />
    </div>
  );
}

function ClickButton() {
  const daemon = useDaemon();
  const { clicking } = daemon.song.value;
  const toggle = () => daemon.send(clicking ? { click_off: {} } : { click_on: {} });
  return (
    <Button label="Click" on={clicking} hint="The metronome, on every player" onPress={toggle} />
  );
}

export function Transport() {
  const daemon = useDaemon();
  const send = (command: Command) => () => daemon.send(command);
  const { playing = false, live = false } = daemon.lastSpan.value ?? {};
  const locate = (beat: number) => daemon.send({ transport_locate: { beat } });
  const hold = (bpm: number) => daemon.send({ tempo_set: { bpm } });
  return (
    <header>
      <Editing class="row keys">
        <Button label="To the start" icon="start" kind="big" onPress={send(REWIND)} />
        <Button
          label="Play"
          icon="play"
          kind="big"
          on={playing}
          onPress={send({ transport_play: {} })}
        />
        <Button label="Stop" icon="stop" kind="big" onPress={send({ transport_stop: {} })} />
      </Editing>
      <Readout />
      <Editing class="desk">
        <div class="row">
          <Setting caption="Go to beat" value={undefined} onEnter={locate} />
          <LoopControls />
          <ClickButton />
          <div class="joined">
            <Button label="Undo" icon="undo" onPress={send({ undo: {} })} />
            <Button label="Redo" icon="redo" onPress={send({ redo: {} })} />
          </div>
        </div>
        <div class="row">
          <Setting caption="Set BPM" value={undefined} onEnter={hold} />
          <RampControls />
          <Button label="Tap" onPress={send({ tempo_tap: {} })} />
          <div class="captioned">
            <span>Nudge</span>
            <div class="joined">
              <Button
                label="Nudge back"
                icon="minus"
                disabled={!playing}
                onPress={send(nudge(-1))}
              />
              <Button
                label="Nudge ahead"
                icon="plus"
                disabled={!playing}
                onPress={send(nudge(1))}
              />
            </div>
          </div>
          <Button label="Follow map" on={!live} onPress={send({ tempo_follow: {} })} />
        </div>
      </Editing>
    </header>
  );
}
