import type { Pin, Warp } from "#schema/song";
import { countWhile, DEFAULT_BPM, itemAt, SECONDS_PER_MINUTE } from "./numbers";

/** A clip's beats to its seconds and back. */
export class WarpMap {
  /** Where each straight line starts. It runs to the next; the first also runs backwards. */
  readonly starts: readonly Pin[];
  private readonly endBpm: number | undefined;

  constructor({ markers, end_bpm }: Warp) {
    const first = markers[0];
    const fromZero = !first || (first.beat > 0 && first.seconds > 0);
    this.starts = fromZero ? [{ beat: 0, seconds: 0 }].concat(markers) : markers;
    this.endBpm = end_bpm;
  }

  secondsAt(beat: number): number {
    const line = this.lineAtBeat(beat);
    const start = itemAt(this.starts, line);
    return start.seconds + ((beat - start.beat) * SECONDS_PER_MINUTE) / this.bpmOf(line);
  }
  beatAt(seconds: number): number {
    const line = this.lineAtSecond(seconds);
    const start = itemAt(this.starts, line);
    return start.beat + ((seconds - start.seconds) * this.bpmOf(line)) / SECONDS_PER_MINUTE;
  }
  tempoAt(beat: number): number {
    return this.bpmOf(this.lineAtBeat(beat));
  }

  lineAtSecond(seconds: number): number {
    return Math.max(0, countWhile(this.starts, (start) => start.seconds <= seconds) - 1);
  }
  bpmOf(line: number): number {
    const start = this.starts[line];
    const end = this.starts[line + 1];
    if (!start || !end) return this.endBpm ?? (line > 0 ? this.bpmOf(line - 1) : DEFAULT_BPM);
    return (SECONDS_PER_MINUTE * (end.beat - start.beat)) / (end.seconds - start.seconds);
  }

  /** The least and the greatest tempo of some lines. */
  tempoRange(first: number, last: number): [number, number] {
    let least = Infinity;
    let greatest = 0;
    for (let line = first; line <= last; line++) {
      const bpm = this.bpmOf(line);
      least = Math.min(least, bpm);
      greatest = Math.max(greatest, bpm);
    }
    return [least, greatest];
  }

  private lineAtBeat(beat: number): number {
    return Math.max(0, countWhile(this.starts, (start) => start.beat <= beat) - 1);
  }
}
