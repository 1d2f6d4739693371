// What every ready-made client must do.

import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { canShiftClocks } from "./daemon.mjs";
import { Stage, describeErrors } from "./stage.mjs";
import { quantile, wallNow } from "./support.mjs";

const DAYS = 40;
const HORIZON_SECONDS = 4;
const IN_TURN = { concurrency: 1 };

/** `judge(figures, ticks, test, host)` holds the errors through a ramp to the host's target. */
export function followsAndEdits(Kind, judge) {
  describe(`with a daemon whose clock reads ${DAYS} days`, IN_TURN, () => {
    const stage = new Stage(Kind, { days: DAYS });

    it("edits the tempo map, and is told of the change", async () => {
      await stage.host.ask("map clear", 240);
      await stage.host.ask("map add", 8, 300.1, "linear");
      await stage.host.ask("map change", 8, 24, 480);
      await stage.host.ask("map meter", 3, 3, 4);
      await stage.host.ask("map meter", 5, 7, 8);
      assert.deepEqual(await stage.daemon.ask("map tempo", 12), [360]);
      assert.deepEqual(await stage.daemon.ask("map bar", 18), [6, 0.5, 7, 8]);
      const isAddition = ([, kind, , change]) => kind === "marker" && change === "add";
      const event = await stage.host.until("the event", () => stage.host.messages.find(isAddition));
      assert.ok(event.includes("linear"), event.join(" "));
    });

    it("pins a warp marker, and gets the answer", async () => {
      await stage.host.ask("clip add", "drums");
      assert.deepEqual(await stage.host.ask("warp pin", "drums", 4, 1.5), [160, 160]);
      assert.deepEqual(await stage.daemon.ask("warp seconds", "drums", 2), [0.75]);
      await stage.host.hears("event", "warp-marker");
    });

    it("shows a refusal to its user", async () => {
      stage.host.send("map add", 32, 5000);
      const [code, text] = await stage.host.hears("error", "/tactus/map/add");
      assert.equal(code, "range");
      const shown = () => stage.host.console.replaceAll("\\,", ",").replaceAll("\\;", ";");
      await stage.host.until("the refusal in the console", () => shown().includes(text));
    });

    it("plays no skipped beats after a locate, forwards or back", async () => {
      await stage.compare(async () => {
        await stage.host.ask("transport play", 30);
        for (const beat of [1_000_000, 23]) {
          await stage.play(2);
          await stage.host.ask("transport locate", beat);
        }
        await stage.play(3);
      });
    });

    it("goes round a loop, even of one beat", async () => {
      const ticks = await stage.compare(async () => {
        await stage.host.ask("transport loop", 40, 43);
        await stage.host.ask("transport play", 41);
        await stage.play(6);
        await stage.host.ask("transport loop", 50, 51);
        await stage.host.ask("transport locate", 50);
        await stage.play(4);
      });
      assert.deepEqual(
        ticks.slice(0, 5).map(({ beat }) => beat),
        [41, 42, 40, 41, 42],
      );
    });

    it("plays the beat that it stopped on once, when it starts again", async () => {
      await stage.compare(async () => {
        await stage.host.ask("transport unloop");
        await stage.host.ask("transport play", 61);
        await stage.play(1);
        stage.host.messages = [];
        await stage.host.ask("transport stop", 4);
        await stage.host.hears("playing", 0);
        await stage.host.ask("transport play");
        await stage.play(2);
      });
    });

    it("follows a ramp and two changes of meter", async (test) => {
      const ticks = await stage.compare(async () => {
        await stage.host.ask("transport play", 0);
        await stage.play(26);
      });
      const figures = describeErrors(ticks);
      assert.equal(stage.daemon.days >= DAYS, canShiftClocks);
      test.diagnostic(`${figures.text}, at day ${stage.daemon.days.toFixed(1)} of the clock`);
      judge(figures, ticks, test, stage.host);
    });

    it("is listed among the daemon's followers", async () => {
      const rows = await stage.daemon.ask("followers");
      assert.ok(rows.includes(Kind.listedAs) && rows.includes("locked"), rows.join(" "));
    });
  });
}

export function survives(Kind) {
  describe("with a daemon that fails", IN_TURN, () => {
    const stage = new Stage(Kind, { token: "secret" });

    it("plays on round the loop, past the end of its last horizon", async () => {
      const { daemon, host } = stage;
      await daemon.ask("map clear", 480);
      await daemon.ask("transport loop", 0, 5);
      await daemon.ask("transport play", 0);
      await stage.play(2);
      daemon.program.child.kill("SIGSTOP");
      const back = wallNow() + HORIZON_SECONDS + 1;
      await host.hears("state", "freewheeling");
      await host.until("the outage to pass", () => host.ticks.at(-1).time > back);
      daemon.program.child.kill("SIGCONT");
      await host.hears("state", "locked");
      await stage.play(4);

      const ticks = await stage.ticksAround(daemon.ticks);
      const late = ticks.map(({ time }, index) => time - daemon.ticks[0].time - index / 8);
      ticks.forEach(({ beat }, index) => assert.equal(beat, index % 5));
      assert.ok(quantile(late.map(Math.abs), 0.9) < 0.02, late.join(" "));
      assert.match(host.console, /no answer/);
    });

    for (const [clock, days] of [
      ["the same clock", 0],
      ["another clock, as after a reboot", 3],
    ]) {
      it(`logs in and subscribes again after a restart on ${clock}`, async () => {
        stage.host.messages = [];
        await stage.daemon.restart(days);
        await stage.host.hears("playing", 0);
        await stage.compare(async () => {
          await stage.host.ask("map clear", 400);
          await stage.host.ask("transport play", 100);
          await stage.play(3);
        });
        await stage.host.hears("event", "transport");
      });
    }
  });
}

/** For the clients that have a phase signal, and the messages `subdivide` and `latency`. */
export function givesPhaseAndTicks(Kind) {
  describe("at a steady tempo", IN_TURN, () => {
    const stage = new Stage(Kind);
    const BEAT_SECONDS = 0.25;
    const secondsLate = (time, beat) => time - stage.daemon.ticks[0].time - beat * BEAT_SECONDS;
    const lateness = (ticks) => ticks.map(({ time, beat }) => secondsLate(time, beat));

    it("gives the phase in the beat", async () => {
      await stage.host.ask("map clear", 60 / BEAT_SECONDS);
      await stage.host.ask("transport play", 0);
      await stage.play(7);
      const samples = stage.host.timed("/phase").filter(({ time }) => secondsLate(time, 0.1) > 0);
      const errors = samples.map(({ time, values: [phase] }) => {
        assert.ok(phase >= 0 && phase <= 1, `a phase of ${phase}`);
        const beats = secondsLate(time, phase) / BEAT_SECONDS;
        return Math.abs(beats - Math.round(beats)) * BEAT_SECONDS;
      });
      assert.ok(errors.length > 20 && quantile(errors, 0.9) < 0.01, errors.join(" "));
    });

    it("ticks in triplets, and early by its latency", async () => {
      const before = quantile(lateness(stage.host.ticks), 0.5);
      stage.host.send("subdivide", 3);
      stage.host.send("latency", 30);
      await stage.play(6);
      const ticks = stage.host.ticks.slice(-9);
      const thirds = ticks.map(({ beat }) => Math.round((beat - ticks[0].beat) * 3000));
      assert.deepEqual(thirds, [0, 1000, 2000, 3000, 4000, 5000, 6000, 7000, 8000]);
      const early = before - quantile(lateness(ticks), 0.5);
      assert.ok(Math.abs(early - 0.03) < 0.005, `${early} s early`);
    });
  });
}
