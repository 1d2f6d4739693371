import { type ReadonlySignal, useComputed } from "@preact/signals";
import { useDaemon } from "../../ui/context";
import { clockTime } from "../../ui/format";

interface FigureProps {
  name: string;
  caption: string | ReadonlySignal<string>;
  value: ReadonlySignal<string | number>;
}

/** Signals go straight into the text, so a frame renders no component. */
function Figure({ name, caption, value }: FigureProps) {
  return (
    <div class={`figure ${name.toLowerCase()}`}>
      <span>{caption}</span>
      <output aria-label={name} aria-live="off">
        {value}
      </output>
    </div>
  );
}

export function Readout() {
  const { playhead, song, lastSpan } = useDaemon();
  const place = useComputed(() => song.value.meters.barAt(playhead.beat.value));
  const bar = useComputed(() => place.value.bar);
  const count = useComputed(() => place.value.count);
  const meter = useComputed(() => `Beat · ${place.value.numerator}/${place.value.denominator}`);
  const bpm = useComputed(() => playhead.bpm.value.toFixed(2));
  const source = useComputed(() => {
    if (song.value.lead) return `BPM · led by ${song.value.lead}`;
    return lastSpan.value?.live ? "BPM · by hand" : "BPM";
  });
  const time = useComputed(() => clockTime(song.value.map.secondsAt(playhead.beat.value), 1));
  return (
    <div class="readout">
      <Figure name="Bar" caption="Bar" value={bar} />
      <Figure name="Count" caption={meter} value={count} />
      <Figure name="Tempo" caption={source} value={bpm} />
      <Figure name="Time" caption="Time" value={time} />
    </div>
  );
}
