// Learns the daemon's clock from probes. All times are in milliseconds. A picture needs far less
// than sound does, so the quickest recent round trip is enough.

import { least } from "d3-array";

const PROBES_TO_LOCK = 4;
const PROBES_FOR_OFFSET = 16;
const PROBES_FOR_DRIFT = 128;

export const milliseconds = (nanoseconds: string) => Number(nanoseconds) / 1e6;

interface Sample {
  at: number;
  offset: number;
  roundTrip: number;
}

const quickest = (samples: Sample[]) => least(samples, (sample) => sample.roundTrip);

export class Clock {
  private samples: Sample[] = [];
  private best: Sample | undefined;
  private id = "";

  /** `left` and `returned` are on our clock; `received` and `sent` on the one named `id`. */
  observe(id: string, left: number, received: number, sent: number, returned: number): void {
    if (id !== this.id) this.samples = [];
    this.id = id;
    const offset = (received - left + sent - returned) / 2;
    const roundTrip = Math.max(0, returned - left - (sent - received));
    // Offsets that their round trips cannot explain: our clock stood still while the device slept.
    const CLOCK_STEP = 20;
    const { best } = this;
    if (best && Math.abs(offset - best.offset) > roundTrip + best.roundTrip + CLOCK_STEP) {
      this.samples = [];
    }
    this.samples = [...this.samples, { at: returned, offset, roundTrip }].slice(-PROBES_FOR_DRIFT);
    this.best = quickest(this.samples.slice(-PROBES_FOR_OFFSET));
  }

  toDaemon(local: number): number | undefined {
    return this.best && local + this.best.offset;
  }
  get locked(): boolean {
    return this.samples.length >= PROBES_TO_LOCK;
  }
  get roundTrip(): number {
    return this.best?.roundTrip ?? 0;
  }

  /** How much faster our clock runs. 0 until there are probes enough to tell. */
  get driftPpm(): number {
    const old = quickest(this.samples.slice(0, PROBES_FOR_OFFSET));
    if (!old || !this.best || this.samples.length < PROBES_FOR_DRIFT / 2) return 0;
    return (1e6 * (old.offset - this.best.offset)) / (this.best.at - old.at);
  }
}
