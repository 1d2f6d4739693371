import { signal } from "@preact/signals";
import { clamp } from "../time/numbers";
import type { Range } from "./scale";

const NARROWEST = 0.01;
const WIDEST = 2e9;
/** How much of the view may lie before 0. */
const LEAD_IN = 0.25;

/** The part of a time axis that is on show. It fits the content until the user zooms or pans. */
export class Viewport {
  private readonly chosen = signal<Range | undefined>(undefined);
  private content: Range = [0, 1];

  /** What to show, now that the content covers this range. */
  over(content: Range): Range {
    this.content = content;
    return this.range;
  }

  get range(): Range {
    return this.chosen.value ?? this.content;
  }

  fit(): void {
    this.chosen.value = undefined;
  }

  /** `about` is the share of the width at which the picture stands still. */
  zoom(factor: number, about = 0.5): void {
    const [from, to] = this.range;
    const width = clamp((to - from) / factor, NARROWEST, WIDEST);
    this.show(from + about * (to - from - width), width);
  }

  pan(widths: number): void {
    const [from, to] = this.range;
    this.show(from + widths * (to - from), to - from);
  }

  reveal(value: number): void {
    const [from, to] = this.range;
    if (value < from || value > to) this.show(value - (to - from) / 2, to - from);
  }

  private show(from: number, width: number): void {
    const start = Math.max(from, -LEAD_IN * width);
    this.chosen.value = [start, start + width];
  }
}
