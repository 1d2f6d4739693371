import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { followsAndEdits, survives } from "../behaviour.mjs";
import { Stage } from "../stage.mjs";
import { inRepository } from "../support.mjs";
import { SuperCollider } from "./supercollider.mjs";

const TARGET_MS = 0.5;

function standsInForTempoClock() {
  describe("as a TempoClock", { concurrency: 1 }, () => {
    const stage = new Stage(SuperCollider);
    const run = (code) => stage.host.evaluate(code);
    const hears = (...words) => stage.host.hears(...words);

    it("edits markers and warps by its methods, with every digit", async () => {
      run(`t.clearMap(480).addMarker(1000 / 3, 100.1, \\curved, 3).addMarker(400, 90)
        .changeMarker(400, 500, 91).addMarker(600, 92).removeMarker(600).undo.redo
        .addClip(\\a).pinWarp(\\a, 1, 1).clearWarp(\\a).pinWarp(\\a, 4, 2).pinWarp(\\a, 8, 3)
        .removeWarp(\\a, 4)
        .getMarkers { |rows| ~say.(\\markers, rows.collect(_.keep(3)).asCompileString) }
        .getWarp(\\a, { |rows| ~say.(\\warp, *rows.flatten) })`);
      assert.match((await hears("markers"))[0], /333\.3333333333\d*, 100\.1, 'curved'.*500\.0, 91/);
      assert.deepEqual(await hears("warp"), [8, 3]);
    });

    it("has a help file that parses, and covers every method", async () => {
      run(`${JSON.stringify(inRepository("tests/clients/kits/supercollider/help.scd"))}.load`);
      assert.deepEqual(await hears("undocumented"), []);
      assert.deepEqual(await hears("unknown"), []);
      assert.doesNotMatch(stage.host.console, /ERROR|WARNING/);
    });

    it("joins the pages of a long list", async () => {
      run(`100.do { |i| t.pinWarp(\\a, i + 9, i + 4) };
        t.getWarp(\\a, { |rows| ~say.(\\long, rows.size, *rows.last) })`);
      assert.deepEqual(await hears("long"), [101, 108, 103]);
    });

    it("starts on the quant, though the song was located while it waited", async () => {
      run(`t.setMeter(2, 3, 4);
        Routine { ~say.(\\started, t.beats, t.beatsPerBar, t.baseBarBeat, t.nextBar(t.beats + 1)) }
        .play(t, [-1, 1]);
        t.startTransport(8.25)`);
      assert.deepEqual(await hears("started"), [11, 3, 4, 13]);
    });

    it("starts on the quant when it was asked before the daemon was heard", async () => {
      run(`u = TactusClock("127.0.0.1", ${stage.daemon.port});
        Pbind(\\dur, Pseq([1]), \\play, { ~say.(\\early, u.beats - 4 % 6, u.beats > 8); u.stop })
        .play(u, (say: ~say), quant: 6)`);
      assert.deepEqual(await hears("early"), [0, 1]);
    });

    it("runs early by the server's latency, so that bundles are on the beat", async (test) => {
      run("t.latency = 0.2");
      await stage.play(12);
      const truth = stage.daemon.ticks.slice(-6);
      const ticks = await stage.ticksAround(truth);
      const errors = truth.map(({ time }, index) => Math.abs(ticks[index].time - time) * 1000);
      test.diagnostic(`worst ${Math.max(...errors).toFixed(3)} ms`);
      assert.ok(Math.max(...errors) < TARGET_MS, errors.join(" "));
      run("t.latency = 0");
    });

    it("carries on after an error in a task", async () => {
      run("t.sched(0, { nil.explode }); t.sched(1, { ~say.(\\after); nil })");
      await hears("after");
      assert.match(stage.host.console, /explode/);
    });

    it("sets the daemon's tempo, meter and beat as a TempoClock sets its own", async () => {
      run(`SimpleController(t).put(\\meter, { ~say.(\\meter, t.beatsPerBar, t.tempo) })
        .put(\\locate, { |clock, what, beat| ~say.(\\located, beat) });
        t.tempo = 9; t.beatsPerBar = 2.5`);
      await hears("meter", 2.5);
      run("t.beats = 200");
      assert.deepEqual(await hears("located"), [200]);
      assert.deepEqual((await stage.daemon.ask("map bar", 200)).slice(2), [5, 8]);
      assert.equal((await stage.daemon.ask("status"))[2], 540);
    });

    it("ends a note that is sounding when the transport stops", async () => {
      run(`x = Server(\\test, ~test); x.openBundle;
        Routine { (server: x, sustain: 6).play; t.stopTransport }.play(t, 1);
        Routine { while { x.addr.bundle.flat.includes(\\gate).not } { 0.05.wait }; ~say.(\\ended) }
        .play(SystemClock)`);
      await hears("ended");
      assert.equal((await stage.daemon.ask("status"))[0], 0);
    });

    it("drops its tasks on Cmd-period, and keeps following", async () => {
      run(`t.sched(2, { ~say.(\\survivor) }); CmdPeriod.run;
        t.sched(16, { ~say.(\\later, t.state) }); t.startTransport`);
      assert.deepEqual(await hears("later"), ["locked"]);
      assert.ok(!stage.host.messages.some(([word]) => word === "survivor"));
    });
  });
}

describe("SuperCollider", { concurrency: true }, () => {
  followsAndEdits(SuperCollider, ({ worst, text }) => assert.ok(worst < TARGET_MS, text));
  survives(SuperCollider);
  standsInForTempoClock();
});
