import type { Echo, Horizon, Quality } from "#schema/tactus";
import { batch, signal } from "@preact/signals";
import { Clock, milliseconds } from "../time/clock";
import { AT_REST, positionAt } from "../time/horizon";

/** Where the music is, worked out afresh for each frame. With no news, it plays on. */
export class Playhead {
  readonly clock = new Clock();
  readonly beat = signal(AT_REST.beat);
  readonly bpm = signal(AT_REST.bpm);
  readonly playing = signal(AT_REST.playing);

  private horizon: Horizon | undefined;
  private frame = 0;

  follow(horizon: Horizon): void {
    this.horizon = horizon;
    this.wake();
  }

  /** Our clock, in microseconds. It comes back in the echo. */
  probeTag(): string {
    return String(Math.round(1000 * performance.now()));
  }

  /** What the daemon lists this page with. */
  quality(): Quality {
    const { locked, roundTrip, driftPpm } = this.clock;
    const round_trip_us = 1000 * roundTrip;
    const state = locked ? "LOCKED" : "LOCKING";
    return {
      state,
      round_trip_us,
      drift_ppm: driftPpm,
      error_bound_us: round_trip_us / 2,
      xruns: "0",
    };
  }

  hear({ clock_id, tag, received_ns, sent_ns }: Echo): void {
    const [received, sent] = [milliseconds(received_ns), milliseconds(sent_ns)];
    this.clock.observe(clock_id, Number(tag) / 1000, received, sent, performance.now());
    this.wake();
  }

  private wake(): void {
    this.frame ||= requestAnimationFrame((now) => {
      this.frame = 0;
      this.move(now);
    });
  }

  private move(now: number): void {
    const time = this.clock.toDaemon(now);
    if (!this.horizon || time === undefined) return;
    const { beat, bpm, playing } = positionAt(this.horizon, time);
    batch(() => {
      this.beat.value = beat;
      this.bpm.value = bpm;
      this.playing.value = playing;
    });
    const changeAhead = this.horizon.pieces.some((piece) => milliseconds(piece.start_ns) > time);
    if (playing || changeAhead) this.wake();
  }
}
