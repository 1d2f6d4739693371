import type { Meter } from "#schema/song";
import { lastWhile } from "./numbers";

const QUARTERS_PER_WHOLE = 4;

/** A run of bars in one meter. */
interface Section {
  bar: number;
  beat: number;
  barLength: number;
  numerator: number;
  denominator: number;
}

export interface BarPosition {
  bar: number;
  /** Counts the meter's own note value, from 1. */
  count: number;
  numerator: number;
  denominator: number;
}

/** Beats to bars and back: 4/4 until a meter says otherwise. */
export class MeterMap {
  private readonly sections: Section[] = [
    { bar: 1, beat: 0, barLength: 4, numerator: 4, denominator: 4 },
  ];

  constructor(readonly meters: readonly Meter[]) {
    for (const { bar, numerator, denominator } of meters) {
      const beat = this.beatAt(Number(bar));
      const barLength = (QUARTERS_PER_WHOLE * numerator) / denominator;
      if (beat === 0) this.sections.pop();
      this.sections.push({ bar: Number(bar), beat, barLength, numerator, denominator });
    }
  }

  beatAt(bar: number): number {
    const section = lastWhile(this.sections, (each) => each.bar <= bar);
    return section.beat + (bar - section.bar) * section.barLength;
  }

  barAt(beat: number): BarPosition {
    const section = lastWhile(this.sections, (each) => each.beat <= beat);
    const { numerator, denominator } = section;
    const counts = Math.floor(((beat - section.beat) * denominator) / QUARTERS_PER_WHOLE);
    const bars = Math.floor(counts / numerator);
    return {
      bar: section.bar + bars,
      count: counts - bars * numerator + 1,
      numerator,
      denominator,
    };
  }
}
