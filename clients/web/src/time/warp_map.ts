import type { Pin, Warp } from "#schema/song";
import { DEFAULT_BPM, lastWhile, SECONDS_PER_MINUTE } from "./numbers";

/** A straight line that runs to the next one. The first also runs backwards. */
export interface Line extends Pin {
  bpm: number;
}

/** A clip's beats to its seconds and back. */
export class WarpMap {
  readonly lines: Line[];

  constructor({ markers, end_bpm }: Warp) {
    const first = markers[0];
    const fromZero = !first || (first.beat > 0 && first.seconds > 0);
    const starts = fromZero ? [{ beat: 0, seconds: 0 }, ...markers] : markers;
    let bpm = DEFAULT_BPM;
    this.lines = starts.map(({ beat, seconds }, index) => {
      const next = starts[index + 1];
      if (next) bpm = (SECONDS_PER_MINUTE * (next.beat - beat)) / (next.seconds - seconds);
      return { beat, seconds, bpm: next ? bpm : (end_bpm ?? bpm) };
    });
  }

  secondsAt(beat: number): number {
    const line = this.lineAt(beat);
    return line.seconds + ((beat - line.beat) * SECONDS_PER_MINUTE) / line.bpm;
  }
  beatAt(seconds: number): number {
    const line = lastWhile(this.lines, (each) => each.seconds <= seconds);
    return line.beat + ((seconds - line.seconds) * line.bpm) / SECONDS_PER_MINUTE;
  }
  lineAt(beat: number): Line {
    return lastWhile(this.lines, (each) => each.beat <= beat);
  }
}
