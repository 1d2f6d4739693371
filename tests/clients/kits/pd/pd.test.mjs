import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { followsAndEdits, givesPhaseAndTicks, survives } from "../behaviour.mjs";
import { Daemon } from "../daemon.mjs";
import { Stage, describeErrors } from "../stage.mjs";
import { Program, eventually } from "../support.mjs";
import { Pd, pd } from "./pd.mjs";

const TARGET_MS = 2;

/** Sleeps for a tenth as long as usual, as one should who needs the bangs themselves on time. */
class WakefulPd extends Pd {
  command(...ports) {
    return [[...super.command(...ports)[0], "-sleepgrain", "0.5"]];
  }
}

/** The errors of the real times at which the ticks left Pd. */
function asTheyLeft(ticks, host) {
  const jitter = new Map(host.timed("/tick").map((tick) => [tick.values[0], tick.jitter * 1000]));
  return describeErrors(ticks.map(({ beat, error }) => ({ error: error + jitter.get(beat) })));
}

function judge({ worst, text }, ticks, test, host) {
  test.diagnostic(`as the bangs left Pd: ${asTheyLeft(ticks, host).text}`);
  assert.ok(worst < TARGET_MS, text);
}

function bangsOnTime() {
  describe("with a short sleep grain", () => {
    const stage = new Stage(WakefulPd, { days: 1 });

    it("bangs on the beat in real time, through a ramp", async (test) => {
      const ticks = await stage.compare(async () => {
        await stage.host.ask("map clear", 480);
        await stage.host.ask("map add", 24, 240, "exponential");
        await stage.host.ask("transport play", 0);
        await stage.play(26);
      });
      const { median, text } = asTheyLeft(ticks, stage.host);
      test.diagnostic(text);
      assert.ok(median < TARGET_MS, text);
    });
  });
}

describe("Pd", { concurrency: true }, () => {
  followsAndEdits(Pd, judge);
  survives(Pd);
  givesPhaseAndTicks(Pd);
  bangsOnTime();

  it("opens the help patch, which follows without a complaint", async (test) => {
    const daemon = await Daemon.start();
    const help = new Program(pd("clients/pd/tactus-help.pd", new Map([["9740", daemon.port]])));
    test.after(() => Promise.all([help.kill(), daemon.close()]));
    await eventually("the help patch to lock", () => help.output.includes("playing 0"));
    assert.doesNotMatch(help.output, /error|couldn't|failed/);
  });
});
