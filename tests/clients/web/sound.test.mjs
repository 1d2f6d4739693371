// Clips and strokes: each edit on the page is confirmed through the CLI, and the other way round.

import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";
import { COLOUR } from "../../../clients/web/src/chart/pen.ts";
import { Daemon, eventually, hits } from "../../support/daemon.mjs";
import * as ui from "./browser.mjs";
import { near } from "./near.mjs";

const { drag, enter, handlesOn, named, pixelsOf, placeOn, press, shows } = ui;

describe("the page", () => {
  let browser;
  before(async () => (browser = await ui.launchBrowser()));
  after(() => browser.close());

  async function openWithClip(t, view, name = "drums") {
    const daemon = await Daemon.start(t);
    await daemon.loadClip(name);
    return { daemon, page: await ui.openPage(t, browser, daemon, view) };
  }
  const prints = (daemon, words, pattern) =>
    eventually(async () => assert.match(await daemon.tactus(words), pattern));
  const paints = (chart, colour) =>
    eventually(async () => assert.ok((await pixelsOf(chart, colour)) > 50));

  it("makes a clip of a dropped file, and warps it onto a transient", async (t) => {
    const daemon = await Daemon.start(t);
    const page = await ui.openPage(t, browser, daemon, "clips");
    await page.getByText("No clips yet").waitFor();
    await page.evaluate((base64) => {
      const dataTransfer = new DataTransfer();
      const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      dataTransfer.items.add(new File([bytes], "drums.wav"));
      dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }, hits(4).toString("base64"));
    await prints(daemon, "clip list", /^drums drums.wav 4 /);
    const chart = named(page, "Waveform");
    await paints(chart, COLOUR.wave);
    await paints(chart, COLOUR.time);

    await daemon.tactus("warp pin drums 2 1");
    await daemon.tactus("warp pin drums 4 2");
    const table = named(page, "Warp markers").getByRole("table");
    await shows(table.locator('[aria-rowindex="2"]').getByRole("cell").nth(2), "120");
    const [one, two] = await handlesOn(chart, "ew-resize");
    await drag(page, one, (two.x - one.x) / 4, 0);
    await eventually(async () => near((await daemon.rows("warp list drums"))[0][1], 1.25, 0.0005));
    await shows(table.locator('[aria-rowindex="2"]').getByRole("cell").nth(2), /^160|^159.9/);

    await page.mouse.dblclick(two.x, two.y);
    await eventually(async () => assert.equal((await daemon.rows("warp list drums")).length, 1));
    await page.mouse.dblclick(two.x + 200, two.y);
    await eventually(async () => assert.equal((await daemon.rows("warp list drums")).length, 2));
    await enter(named(page, "End BPM"), 60);
    await eventually(async () => {
      const [, [beat, seconds]] = await daemon.rows("warp list drums");
      near(Number(await daemon.tactus(`warp seconds drums ${beat + 1}`)), seconds + 1);
    });
  });

  it("paints and erases stiffness, and sets mu, limits and swing", async (t) => {
    const { daemon, page } = await openWithClip(t, "clips");
    const chart = named(page, "Waveform");
    const lane = await placeOn(chart, 0.3, 0.58);
    await drag(page, lane, 200, 0);
    await prints(daemon, "stiffness list drums", /region 1\.\d+ 1\.\d+ \d\d/);
    const flat = await pixelsOf(chart, COLOUR.stretch);
    for (const [name, value] of [
      ["μ", 0.5],
      ["Least ×", 0.25],
      ["Most ×", 3],
      ["Swing", "3/5"],
    ]) {
      await enter(named(page, name), value);
      await shows(named(page, name), name === "Swing" ? "0.6" : String(value));
    }
    await prints(
      daemon,
      "stiffness list drums",
      /(?=.*mu 0.5)(?=.*limits 0.25 3)(?=.*swing 0.6 8)/s,
    );
    await eventually(async () => assert.notEqual(await pixelsOf(chart, COLOUR.stretch), flat));

    await press(page, "Erase");
    await drag(page, { x: lane.x - 50, y: lane.y }, 300, 0);
    await prints(daemon, "stiffness list drums", /^(?!.*region)/s);
    await daemon.tactus("stiffness mu drums 2");
    await shows(named(page, "μ"), "2");
  });

  it("sets up and plays a deck, and auditions in the browser", async (t) => {
    const { daemon, page } = await openWithClip(t, "clips");
    await named(page, "Mode").selectOption("repitch");
    await shows(named(page, "Mode"), "repitch");
    await enter(named(page, "Semitones"), -3);
    await enter(named(page, "Gain"), 0.5);
    await press(page, "Loop clip");
    await press(page, "Play on deck");
    await prints(daemon, "deck list", /^a drums 1 repitch 0.5 -3 0 /);
    await daemon.tactus("deck gain a 0.75");
    await shows(named(page, "Gain"), "0.75");

    await press(page, "Audition here");
    const needle = page.locator(".needle.audition");
    const start = await needle.boundingBox();
    await eventually(async () => assert.ok((await needle.boundingBox()).x > start.x));
    await press(page, "Stop deck");
    await prints(daemon, "deck list", /^a drums 0 /);
  });

  it("draws, moves and erases strokes", async (t) => {
    const { daemon, page } = await openWithClip(t, "strokes");
    const chart = named(page, "Stroke canvas");
    const start = await placeOn(chart, 0.2, 0.6);
    const firstPoint = async () => (await daemon.rows("stroke list"))[0].slice(2, 4);
    await drag(page, start, 300, -100);
    await prints(daemon, "stroke list", /^\d+ drums 0\.1/);
    const [x, y] = await firstPoint();

    await press(page, "Move");
    await drag(page, start, 133, 0);
    await eventually(async () => near((await firstPoint())[0], x + 0.1, 0.005));
    await chart.press("ArrowUp");
    await eventually(async () => near((await firstPoint())[1], y + 0.02));
    await enter(named(page, "Beats wide"), 8);
    await prints(daemon, "stroke canvas", /^8 linear/);

    await press(page, "Erase");
    await page.mouse.click(start.x + 133, start.y - 10);
    await prints(daemon, "stroke list", /^$/);
    await daemon.tactus("stroke add theirs drums 0 0.5 1 0.5");
    await page.getByText("Draw a line").waitFor({ state: "detached" });
    await daemon.tactus("transport locate 12");
    const middle = await placeOn(chart, 0.5, 0);
    await eventually(async () =>
      near((await page.locator(".needle").boundingBox()).x, middle.x + 20, 3),
    );
  });

  it("shows a clip's name as text, whatever it holds", async (t) => {
    const name = "<img src=x onerror=alert(1)>&%";
    const { page } = await openWithClip(t, "clips", name);
    await page.getByRole("heading", { name }).waitFor();
    await paints(named(page, "Waveform"), COLOUR.wave);
    await page.keyboard.press("4");
    await named(page, "Clip to draw with").getByText(name).waitFor();
    assert.equal(await page.locator("img").count(), 0);
  });
});
