import assert from "node:assert/strict";
import { after, before } from "node:test";

import { Daemon } from "./daemon.mjs";
import { quantile, wallNow } from "./support.mjs";

/** Enough for a change to be heard, and for the last tick before it to be reported. */
const SETTLING_SECONDS = 0.15;
/** Ticks nearer than this are the same tick. No test's ticks come so close together. */
const SAME_TICK_SECONDS = 0.04;

/** A daemon and a host that follows it, for the length of a suite. */
export class Stage {
  constructor(Kind, options) {
    before(async () => {
      this.daemon = await Daemon.start(options);
      this.host = await Kind.start(this.daemon);
      await this.host.hears("state", "locked");
    });
    after(() => Promise.all([this.host?.close(), this.daemon?.close()]));
  }

  /** Stops the song, and waits until the host has. */
  async stop() {
    const [playing] = await this.daemon.ask("status");
    if (playing) await this.daemon.ask("transport stop");
    const settled = wallNow() + SETTLING_SECONDS;
    await this.host.until("the song to stop", () => wallNow() > settled);
  }

  /** Waits for the daemon's next `count` ticks. */
  async play(count) {
    const enough = this.daemon.ticks.length + count;
    await this.host.until("the daemon's ticks", () => this.daemon.ticks.length >= enough);
  }

  /**
   * Checks that the host gave the very ticks that the daemon did during `perform`, which starts
   * with the song stopped. Each comes back with the host's `error` in milliseconds.
   */
  async compare(perform) {
    await this.stop();
    const start = this.daemon.ticks.length;
    await perform();
    const truth = this.daemon.ticks.slice(start);
    const ticks = await this.ticksAround(truth);
    const places = (list) => list.map(({ beat, bar, beatInBar }) => `${beat} ${bar}.${beatInBar}`);
    assert.deepEqual(places(ticks), places(truth));
    return truth.map(({ bpm, time }, index) => {
      assert.ok(Math.abs(ticks[index].bpm - bpm) < 0.5, `${ticks[index].bpm} BPM, not ${bpm}`);
      return { ...ticks[index], error: (ticks[index].time - time) * 1000 };
    });
  }

  /** The host's ticks from the first of `truth` to the last. */
  async ticksAround(truth) {
    const [from, to] = [truth[0].time - SAME_TICK_SECONDS, truth.at(-1).time];
    const { host } = this;
    await host.until("the host's ticks", () => host.ticks.at(-1)?.time > to - SAME_TICK_SECONDS);
    return host.ticks.filter(({ time }) => time > from && time < to + SAME_TICK_SECONDS);
  }
}

export function describeErrors(ticks) {
  const errors = ticks.map(({ error }) => Math.abs(error));
  const [median, worst] = [0.5, 1].map((share) => quantile(errors, share));
  const text = `median ${median.toFixed(3)} ms, worst ${worst.toFixed(3)} ms`;
  return { median, worst, text: `${text}, over ${ticks.length} beats` };
}
