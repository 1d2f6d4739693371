// The state behind the two charts: which map, where the cursor is, and a pin being dragged.

import type { Pin } from "#schema/song";
import { signal } from "@preact/signals";
import type { Drag, Touch } from "../../chart/pointers";
import type { Daemon } from "../../daemon/daemon";
import { clamp } from "../../time/numbers";
import { markerAt, TempoMap } from "../../time/tempo_map";

const EXAMPLES = {
  Constant: [markerAt(0, 120)],
  Stepped: [markerAt(0, 120), markerAt(4, 60), markerAt(8, 180), markerAt(12, 90)],
  Linear: [markerAt(0, 60), markerAt(16, 180, "linear")],
  Curved: [markerAt(0, 180), markerAt(16, 50, "curved", 3)],
};
const LIVE = "Live song";
const LEAST_BEATS = 16;

export type Source = typeof LIVE | keyof typeof EXAMPLES;
export const SOURCES = [LIVE, ...Object.keys(EXAMPLES)] as Source[];

export class Lesson {
  readonly source = signal<Source>(LIVE);
  /** A pin under the user's finger, with the map that it would make or the reason that it cannot. */
  readonly trial = signal<{ pin: Pin; outcome: TempoMap | string } | undefined>(undefined);
  private readonly example = signal<TempoMap | undefined>(undefined);
  private readonly wantedCursor = signal<number | undefined>(undefined);

  constructor(private readonly daemon: Daemon) {}

  /** The map without the trial. */
  get settled(): TempoMap {
    return this.example.value ?? this.daemon.song.value.map;
  }
  get map(): TempoMap {
    const outcome = this.trial.value?.outcome;
    return outcome instanceof TempoMap ? outcome : this.settled;
  }
  get lastBeat(): number {
    return Math.max(LEAST_BEATS, Math.ceil(this.settled.lastBeat));
  }
  get cursor(): number {
    return clamp(this.wantedCursor.value ?? this.lastBeat / 2, 0, this.lastBeat);
  }
  set cursor(beat: number) {
    this.wantedCursor.value = beat;
  }
  get mayPin(): boolean {
    return this.example.value !== undefined || this.daemon.mayEdit.value;
  }

  choose(source: Source): void {
    this.source.value = source;
    this.wantedCursor.value = undefined;
    this.example.value = source === LIVE ? undefined : new TempoMap(EXAMPLES[source]);
  }

  async pin(pin: Pin): Promise<void> {
    if (!this.example.value) {
      await this.daemon.ask({ map_pin: pin });
      return;
    }
    const outcome = this.settled.pinned(pin);
    if (outcome instanceof TempoMap) this.example.value = outcome;
    else this.daemon.notices.show("refusal", outcome);
  }

  unpin(beat: number): void {
    const pin = this.pinAt(beat);
    if (!pin) return;
    if (this.example.value) this.example.value = this.settled.withPin(pin, undefined);
    else this.daemon.send({ map_unpin: { beat } });
  }

  pinAt(beat: number): Pin | undefined {
    return this.settled.pins.find((pin) => pin.beat === beat);
  }

  /** Nothing is sent until it is let go, so a drag that is refused leaves no trace. */
  drag(beat: number, secondsAt: (touch: Touch) => number): Drag {
    this.cursor = beat;
    const drop = async (pin: Pin | undefined) => {
      if (pin) await this.pin(pin);
      this.trial.value = undefined;
    };
    return {
      move: (touch) => {
        const pin = { beat, seconds: secondsAt(touch) };
        this.trial.value = { pin, outcome: this.settled.pinned(pin) };
      },
      end: (kept) => void drop(kept ? this.trial.value?.pin : undefined),
    };
  }
}
