// The page's own maths, without a browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { Area } from "../../../clients/web/src/time/area.ts";
import { Clock } from "../../../clients/web/src/time/clock.ts";
import { positionAt } from "../../../clients/web/src/time/horizon.ts";
import { MeterMap } from "../../../clients/web/src/time/meter_map.ts";
import { markerAt, TempoMap } from "../../../clients/web/src/time/tempo_map.ts";
import { WarpMap } from "../../../clients/web/src/time/warp_map.ts";
import { near } from "./near.mjs";

const vectors = JSON.parse(readFileSync(new URL("../../vectors/tempo.json", import.meta.url)));
const ramped = () => new TempoMap([markerAt(0, 100), markerAt(16, 160, "curved", 0.5)]);

for (const vector of vectors) {
  test(`seconds, beats, tempo and area match the reference: ${vector.name}`, () => {
    const map = TempoMap.from({ pins: [], ...vector });
    const area = new Area(map);
    for (const { beat, seconds, bpm } of vector.points) {
      const tolerance = 1e-9 * Math.max(1, Math.abs(beat));
      near(map.secondsAt(beat), seconds, tolerance);
      near(map.beatAt(seconds), beat, tolerance);
      near(map.tempoAt(beat), bpm, 1e-7);
      near(area.upTo(beat), seconds, 10 * tolerance);
    }
  });
}

test("the area agrees with the seconds on the steepest curves", () => {
  for (const curve of [0.1, 10]) {
    for (const [from, to] of [
      [1, 999],
      [999, 1],
    ]) {
      const map = new TempoMap([markerAt(0, from), markerAt(8, to, "curved", curve)]);
      for (const beat of [0.01, 5, 8]) near(new Area(map).upTo(beat), map.secondsAt(beat), 1e-7);
    }
  }
});

test("a pin holds, other pins stay, and later beats only shift", () => {
  const once = ramped().pinned({ beat: 12, seconds: 6 });
  const twice = once.pinned({ beat: 4, seconds: 1.5 });
  near(twice.secondsAt(4), 1.5);
  near(twice.secondsAt(12), 6);
  near(twice.tempoAt(14), ramped().tempoAt(14));
  near(twice.beatAt(twice.secondsAt(7)), 7);
  near(new Area(twice).upTo(20), twice.secondsAt(20), 1e-8);
});

test("a pin that would run time backwards or too fast gives the reason", () => {
  const map = ramped().pinned({ beat: 8, seconds: 4 });
  assert.match(map.pinned({ beat: 12, seconds: 3 }), /backwards.*after beat 8/);
  assert.match(map.pinned({ beat: 4, seconds: 5 }), /backwards.*before beat 8/);
  assert.match(map.pinned({ beat: 12, seconds: 4.001 }), /outside 1 to 999/);
});

test("an edited map equals one made afresh", () => {
  const added = { ...markerAt(8, 90, "linear"), jump: 140 };
  const edited = ramped().withMarker(undefined, added);
  assert.equal(edited.tempoAt(8), 140);
  assert.equal(edited.secondsAt(20), new TempoMap(edited.markers).secondsAt(20));
  assert.equal(edited.withMarker(added, undefined).secondsAt(20), ramped().secondsAt(20));
});

test("a run of edits, among pins and past neighbours, gives the map that they spell", () => {
  const shapes = ["step", "linear", "curved", "exponential"];
  let map = ramped();
  for (let n = 1; n < 60; n++) {
    const beat = 1 + ((n * 7) % 23);
    const free = !map.markers.some((marker) => marker.beat === beat);
    const before = n % 3 === 0 ? map.markers[1] : undefined;
    map = map.withMarker(before, free ? markerAt(beat, 80 + n, shapes[n % 4]) : undefined);
    if (n % 10 === 0) map = map.pinned({ beat: n / 4, seconds: n / 7 });
    if (n % 25 === 0)
      map = map.withPin(map.pins[0], undefined).withMarker(map.markers[0], markerAt(0, n));
    const fresh = new TempoMap(map.markers, map.pins);
    for (const at of [-1, 3.3, 12, 30]) assert.equal(map.secondsAt(at), fresh.secondsAt(at));
  }
});

test("bars count from 1, in the meter's own note value", () => {
  const meters = new MeterMap([{ bar: "3", numerator: 7, denominator: 8 }]);
  assert.equal(meters.beatAt(4), 11.5);
  assert.deepEqual(meters.barAt(11), { bar: 3, count: 7, numerator: 7, denominator: 8 });
  assert.deepEqual(meters.barAt(-1), { bar: 0, count: 4, numerator: 4, denominator: 4 });
});

test("a warp runs from zero only if its first marker is above zero in both", () => {
  near(new WarpMap({ markers: [{ beat: 4, seconds: 3 }] }).secondsAt(6), 4.5);
  const late = new WarpMap({ markers: [{ beat: 0, seconds: 0.35 }], end_bpm: 60 });
  near(late.beatAt(0), -0.35);
});

test("past its end, a horizon plays on at its last tempo and wraps in the loop", () => {
  const piece = { start_ns: "1000000000", beat: 4, c1: 2, c2: 0.5, c3: 0, bpm: 0 };
  const horizon = { pieces: [piece], end_ns: "2000000000", loop: { start: 0, end: 8 } };
  assert.deepEqual(positionAt(horizon, 1500), { beat: 5.125, bpm: 150, playing: true });
  assert.deepEqual(positionAt(horizon, 3000), { beat: 1.5, bpm: 180, playing: true });
});

test("the clock trusts the quickest probe, measures drift, and starts again after a sleep", () => {
  const clock = new Clock();
  const probe = (at, offset, delay) => clock.observe("1", at, at + offset, at + offset, at + delay);
  for (let second = 0; second < 100; second++) {
    probe(1000 * second, 5000 - 0.05 * second, second % 5 ? 30 : 0);
  }
  near(clock.toDaemon(0), 4995, 1);
  near(clock.driftPpm, 50, 0.01);
  probe(100_000, 65_000, 10);
  near(clock.toDaemon(0), 65_000, 5);
});
