// Debian's Chromium, and ways to use the page as a person does.

import assert from "node:assert/strict";
import { chromium } from "playwright-core";
import { eventually } from "../../support/daemon.mjs";

export function launchBrowser() {
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
}

/** Fails the test `t` on a script error, a breach of the content policy or a request elsewhere. */
export async function openPage(t, browser, daemon, view = "map", options = {}) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()),
  );
  page.on("request", (request) => request.url().includes(daemon.url) || faults.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${daemon.url}#${view}`);
  await page.locator("nav .lamp:not(.connecting)").waitFor();
  return page;
}

export const named = (scope, name) => scope.getByLabel(name, { exact: true });
export const press = (scope, name) => scope.getByRole("button", { name, exact: true }).click();

export async function enter(field, value) {
  await field.fill(String(value));
  await field.press("Enter");
}

export function shows(locator, expected) {
  return eventually(async () => {
    const text = await locator.evaluate((element) => element.value ?? element.textContent);
    (expected instanceof RegExp ? assert.match : assert.equal)(text, expected);
  });
}

/** The page point at shares of a chart's width and height. */
export async function placeOn(chart, across, down) {
  const { x, y, width, height } = await chart.boundingBox();
  return { x: x + across * width, y: y + down * height };
}

/** The middles, from left to right, of the places where a chart shows this cursor. */
export function handlesOn(chart, cursor) {
  return chart.evaluate((canvas, wanted) => {
    const { left, top, right, bottom } = canvas.getBoundingClientRect();
    const groups = [];
    for (let x = left; x < right; x += 6) {
      for (let y = top; y < bottom; y += 6) {
        canvas.dispatchEvent(new PointerEvent("pointermove", { clientX: x, clientY: y }));
        if (canvas.style.cursor !== wanted) continue;
        if (!(x - groups.at(-1)?.at(-1).x <= 6)) groups.push([]);
        groups.at(-1).push({ x, y });
      }
    }
    const mean = (group, axis) => group.reduce((sum, point) => sum + point[axis], 0) / group.length;
    return groups.map((group) => ({ x: mean(group, "x"), y: mean(group, "y") }));
  }, cursor);
}

export async function drag(page, from, right, down) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(from.x + right, from.y + down, { steps: 4 });
  await page.mouse.up();
}

/** How many of a chart's pixels have this colour. */
export function pixelsOf(chart, hex) {
  return chart.evaluate(
    (canvas, colour) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let i = 0; i < data.length; i += 4) {
        if (((data[i] << 16) | (data[i + 1] << 8) | data[i + 2]) === colour) count++;
      }
      return count;
    },
    parseInt(hex.slice(1), 16),
  );
}
