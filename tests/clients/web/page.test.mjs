// The transport, the tempo map and the integral: each edit on the page is confirmed through the
// CLI, and the other way round.

import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { COLOUR } from "../../../clients/web/src/chart/pen.ts";
import { Daemon, eventually } from "../../support/daemon.mjs";
import * as ui from "./browser.mjs";
import { near } from "./near.mjs";

const { drag, enter, handlesOn, named, press, shows } = ui;

describe("the page", () => {
  let browser;
  before(async () => (browser = await ui.launchBrowser()));
  after(() => browser.close());

  async function open(t, view, ...commands) {
    const daemon = await Daemon.start(t);
    for (const words of commands) await daemon.tactus(words);
    return { daemon, page: await ui.openPage(t, browser, daemon, view) };
  }
  const status = async (daemon) => {
    const [[playing, beat, bpm]] = await daemon.rows("status");
    return { playing, beat, bpm };
  };
  const markers = async (daemon) => (await daemon.rows("map list")).filter(([beat]) => beat > 0);
  const markerRow = (page, index) =>
    named(page, "Tempo markers").locator(`[aria-rowindex="${index + 2}"]`);

  it("works the transport, and follows one that is worked from elsewhere", async (t) => {
    const { daemon, page } = await open(t, "map");
    await page.getByText("Press play to start").waitFor();
    const reaches = (key, value) =>
      eventually(async () => assert.equal((await status(daemon))[key], value));

    await enter(named(page, "Go to beat"), 9);
    await reaches("beat", 9);
    await shows(named(page, "Bar"), "3");
    await shows(named(page, "Count").first(), "2");
    await enter(named(page, "Set BPM"), "97,5");
    await reaches("bpm", 97.5);
    await press(page, "Follow map");
    await reaches("bpm", 120);

    await enter(named(page, "Loop from"), 8);
    await enter(named(page, "Loop to"), 10);
    await press(page, "Loop");
    await press(page, "Play");
    await reaches("playing", 1);
    await enter(named(page, "Ramp to"), 600);
    await enter(named(page, "Ramp beats"), 4);
    await press(page, "Ramp");
    await shows(named(page, "Tempo"), "600.00");
    assert.ok((await status(daemon)).beat < 10, "the loop holds");
    await press(page, "Nudge ahead");
    await eventually(async () => {
      await press(page, "Tap");
      assert.ok((await status(daemon)).bpm < 590);
    });
    await page.locator("canvas").press("Space");
    await reaches("playing", 0);

    await daemon.tactus("tempo set 133.25");
    await shows(named(page, "Tempo"), "133.25");
    await daemon.tactus("transport play 400");
    await shows(named(page, "Bar"), /^1\d\d$/);
    const time = await named(page, "Time").textContent();
    await eventually(async () => assert.notEqual(await named(page, "Time").textContent(), time));
  });

  it("adds, drags, bends and deletes a marker, with one undo step for a drag", async (t) => {
    const { daemon, page } = await open(t, "map");
    const chart = named(page, "Tempo curve");
    const place = await ui.placeOn(chart, 0.5, 0.3);
    await page.mouse.dblclick(place.x, place.y);
    await markerRow(page, 1).waitFor();
    const [added] = await markers(daemon);
    assert.ok(added[0] > 12 && added[0] < 20 && added[1] > 120, `added ${added}`);

    await drag(page, (await handlesOn(chart, "move"))[1], 200, -40);
    await eventually(async () => {
      const [[beat, bpm]] = await markers(daemon);
      near(beat, added[0] + 5, 0.5);
      assert.ok(bpm > added[1]);
    });
    await press(page, "Undo");
    await eventually(async () => assert.deepEqual(await markers(daemon), [added]));
    await shows(named(markerRow(page, 1), "Beat"), String(added[0]));

    await named(markerRow(page, 1), "Beat").focus();
    await drag(page, (await handlesOn(chart, "ns-resize"))[0], 0, 20);
    await eventually(async () => {
      const [[, , shape, curve]] = await markers(daemon);
      assert.ok(shape === "curved" && curve > 1.3);
    });
    await chart.press("Delete");
    await eventually(async () => assert.deepEqual(await markers(daemon), []));
  });

  it("edits markers in the table and by key, and keeps a second browser in step", async (t) => {
    const { daemon, page } = await open(t, "map", "map add 8 90");
    const other = await ui.openPage(t, browser, daemon);
    await enter(named(markerRow(page, 1), "BPM"), 150);
    await shows(named(markerRow(other, 1), "BPM"), "150");
    await named(markerRow(page, 1), "Shape").selectOption("exponential");
    await enter(named(markerRow(page, 1), "Jump"), 100);
    for (const key of ["ArrowRight", "ArrowRight", "ArrowUp"])
      await named(page, "Tempo curve").press(key);
    await eventually(async () =>
      assert.deepEqual(await markers(daemon), [[10, 151, "exponential", 0, 100]]),
    );

    await press(page, "Set meter");
    await eventually(async () => assert.deepEqual(await daemon.rows("map meters"), [[1, 3, 4]]));
    await daemon.tactus("map add 16 80 linear-time");
    await daemon.tactus("map pin 12 7");
    const seconds = Number(await daemon.tactus("map seconds 16")).toFixed(3);
    await shows(markerRow(other, 2).getByRole("cell").nth(6), `0:0${seconds}`);

    await press(page, "Add marker");
    const words = await daemon.tactus("map add 16 120").catch((error) => error.stderr);
    assert.ok(words.includes(await page.getByRole("alert").locator("p").textContent()));
  });

  it("spaces either ruler evenly, and zooms and pans", async (t) => {
    const { page } = await open(t, "map", "map add 8 40", "map add 16 120");
    const chart = named(page, "Tempo curve");
    const gaps = async () => {
      const [a, b, c] = await handlesOn(chart, "move");
      return { first: b.x - a.x, second: c.x - b.x, start: a.x };
    };
    const even = await gaps();
    near(even.second / even.first, 1, 0.05);
    await press(page, "Seconds");
    const timed = await gaps();
    near(timed.second / timed.first, 3, 0.2);
    await press(page, "Zoom out");
    const far = await gaps();
    near(timed.second / far.second, 1.5, 0.1);
    await drag(page, await ui.placeOn(chart, 0.9, 0.8), -80, 0);
    near((await gaps()).start, far.start - 80, 6);
  });

  it("drags a marker and pinches by touch, on a tablet", async (t) => {
    const daemon = await Daemon.start(t);
    await daemon.tactus("map add 16 140");
    const tablet = { viewport: { width: 1024, height: 768 }, hasTouch: true };
    const page = await ui.openPage(t, browser, daemon, "map", tablet);
    const chart = named(page, "Tempo curve");
    const device = await page.context().newCDPSession(page);
    const touch = async (...frames) => {
      for (const [index, touchPoints] of [...frames, []].entries()) {
        const type = index === 0 ? "touchStart" : touchPoints.length ? "touchMove" : "touchEnd";
        await device.send("Input.dispatchTouchEvent", { type, touchPoints });
      }
    };
    const [first, { x, y }] = await handlesOn(chart, "move");
    await touch([{ x, y: y + 18 }], [{ x, y: y + 50 }], [{ x, y: y + 100 }]);
    await eventually(async () => assert.ok((await markers(daemon))[0][1] < 120));

    const fingers = (apart) => [
      { x: 100, y: y - 20, id: 0 },
      { x: 100 + apart, y: y - 20, id: 1 },
    ];
    await touch(fingers(200), fingers(250), fingers(300));
    await eventually(async () => {
      const zoomed = (await handlesOn(chart, "move")).at(-1);
      assert.ok(zoomed.x > x + (x - first.x) / 3);
    });
  });

  it("shows the area and the height agreeing, and pins a beat by its dot", async (t) => {
    const { daemon, page } = await open(t, "integral", "map add 16 60 curved 0.5", "map pin 12 9");
    const chart = named(page, "Song time");
    await enter(named(page, "Cursor"), 14.5);
    const seconds = `${Number(await daemon.tactus("map seconds 14.5")).toFixed(6)} s`;
    await shows(named(page, "Area"), seconds);
    await shows(named(page, "Height"), seconds);

    const dots = await dotsOn(chart);
    await drag(page, dots[3], 0, -40);
    await eventually(async () => assert.equal((await daemon.rows("map pins")).length, 2));
    const pins = await daemon.rows("map pins");
    assert.deepEqual([pins[0][0], pins[1]], [4, [12, 9]]);

    await page.mouse.move(dots[13].x, dots[13].y);
    await page.mouse.down();
    await page.mouse.move(dots[13].x, dots[2].y, { steps: 2 });
    await eventually(async () => assert.ok((await ui.pixelsOf(chart, COLOUR.wrong)) > 0));
    await page.mouse.up();
    await shows(page.getByRole("alert"), /would not come after beat 12/);
    await eventually(async () => assert.equal(await ui.pixelsOf(chart, COLOUR.wrong), 0));

    for (const [example, area] of [
      ["Constant", "4.000000 s"],
      ["Stepped", "6.000000 s"],
      ["Linear", "5.545177 s"],
    ]) {
      await press(page, example);
      await shows(named(page, "Area"), area);
    }
    await enter(named(page, "Pinned at"), 3);
    await shows(named(page, "Area"), "3.000000 s");
    assert.deepEqual(await daemon.rows("map pins"), pins);
  });

  const dotsOn = async (chart) => {
    const dots = await handlesOn(chart, "ns-resize");
    assert.equal(dots.length, 16);
    return dots;
  };

  it("shows a lost connection, and mends it", async (t) => {
    const { daemon, page } = await open(t, "map", "map add 8 90");
    await daemon.stop();
    await shows(page.locator("nav .lamp"), /Connection lost/);
    assert.ok(await named(page, "Play").isDisabled());
    await daemon.launch();
    await daemon.tactus("map clear 77");
    await shows(named(page, "Tempo"), "77.00");
    await shows(page.locator("nav .lamp"), "Connected");
    assert.equal(await markerRow(page, 1).count(), 0);
  });

  it("is read-only without the right to edit, until the token is entered", async (t) => {
    const daemon = await Daemon.start(t, "--edit", "none", "--token", "sésame");
    const page = await ui.openPage(t, browser, daemon);
    const unlock = (token) => enter(named(page, "Token"), token);
    await shows(page.locator("nav .lamp"), "Read-only");
    assert.ok(await named(page, "Play").isDisabled());
    assert.deepEqual(await handlesOn(named(page, "Tempo curve"), "move"), []);
    await unlock("wrong");
    await shows(page.getByRole("alert"), /token is wrong/);
    await unlock("sésame");
    await press(page, "Play");
    await eventually(async () => assert.equal((await status(daemon)).playing, 1));

    await daemon.loadClip("drums");
    await page.reload();
    await page.getByRole("link", { name: "Clips" }).click();
    await named(page, "Add from the media folder").selectOption("hits.wav");
    await eventually(async () => assert.equal((await daemon.rows("clip list")).length, 2));
  });

  it("tells a host that may not follow why, and lets it in with the token", async (t) => {
    const daemon = await Daemon.start(t, "--edit", "none", "--follow", "none", "--token", "open");
    const page = await ui.openPage(t, browser, daemon, "followers");
    await shows(page.locator("main"), /may not follow; add it to access.follow/);
    await enter(named(page, "Token"), "open");
    const row = page.getByRole("row", { name: /locked/ });
    const name = await row.getByRole("rowheader").textContent();
    assert.match(await daemon.tactus("followers"), new RegExp(`${name} \\S+ locked`));
    await shows(row, /[µm]s.*ppm±/);
  });
});
