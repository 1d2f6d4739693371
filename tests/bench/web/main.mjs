import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { launchBrowser, named, placeOn } from "../../clients/web/browser.mjs";
import { Daemon, eventually, hits } from "../../support/daemon.mjs";

const MARKERS = 25_000;
const CLIP_SECONDS = 600;
const FRAMES = 120;
/** For its first second or so, a new window keeps two cores busy with Chromium's own pages. */
const WINDOWS = [
  { name: "In an open window", ageMs: 3000 },
  { name: "In a window that is still starting", ageMs: 0 },
];
const VIEWS = [
  { view: "map", chart: "Tempo curve", cursor: "move" },
  { view: "clips", chart: "Waveform", cursor: "ew-resize" },
];
const BUNDLE = "build/clients/web/page";
const SHAPES = ["step", "linear", "linear-time", "linear-period", "exponential", "curved"];

/** A recorded performance: a tempo that wanders, in every shape, and as many warp markers. */
async function fill(daemon) {
  await daemon.loadClip("long", hits(CLIP_SECONDS, { channels: 2 }));
  const many = (make) => Array.from({ length: MARKERS }, (_, index) => make(index + 1));
  const markers = many((n) => ({
    beat: n,
    bpm: 120 + 20 * Math.sin(n / 900) + 3 * Math.sin(n * n),
    shape: SHAPES[n % SHAPES.length],
  }));
  const warps = many((n) => ({
    beat: n / 20,
    seconds: ((n + 0.2 * Math.sin(n)) * CLIP_SECONDS) / MARKERS,
  }));
  const commands = [
    { map_set: { map: { initial_bpm: 120, markers } } },
    { warp_set: { clip: "long", warp: { markers: warps } } },
    { transport_play: {} },
  ];
  const reply = await fetch(`${daemon.url}api/request`, {
    method: "POST",
    body: JSON.stringify({ commands }),
  });
  if (!reply.ok) throw new Error(await reply.text());
}

/** Runs in the page. Notes when the chart is first whole, and how long each move takes to draw. */
function instrument() {
  const afterFrame = (task) => {
    const channel = new MessageChannel();
    channel.port1.onmessage = task;
    channel.port2.postMessage(0);
  };
  let moved;
  window.frameTimes = [];
  addEventListener(
    "pointermove",
    (event) => (moved = event.buttons ? performance.now() : undefined),
    true,
  );
  const { clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...area) {
    const [since, whole] = [moved, !document.querySelector('[aria-busy="true"]')];
    moved = undefined;
    afterFrame(() => {
      if (whole) window.readyAt ??= performance.now();
      if (since) window.frameTimes.push(performance.now() - since);
    });
    clearRect.apply(this, area);
  };
}

/** Opens a view with nothing cached in the browser. `busy()` is its main thread's CPU time, in ms. */
async function open(browser, daemon, view, ageMs) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const busy = async () => {
    const { metrics } = await devtools.send("Performance.getMetrics");
    return 1000 * metrics.find(({ name }) => name === "TaskDuration").value;
  };
  await page.addInitScript(instrument);
  await sleep(ageMs);
  await page.goto(`${daemon.url}#${view}`);
  const ready = await eventually(async () => (await page.evaluate(() => window.readyAt)).valueOf());
  return { page, busy, ready, readyCpu: await busy() };
}

/** Goes down the middle of the chart until there is a marker to take hold of. */
async function findMarker(chart, cursor) {
  const { x } = await placeOn(chart, 0.5, 0);
  const y = await chart.evaluate(
    (canvas, [clientX, wanted]) => {
      const { top, bottom } = canvas.getBoundingClientRect();
      for (let clientY = top + 40; clientY < bottom; clientY += 4) {
        canvas.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
        if (canvas.style.cursor === wanted) return clientY + 4;
      }
      throw new Error("there is no marker to drag");
    },
    [x, cursor],
  );
  return { x, y };
}

/** In ms. The kernel counts in hundredths of a second. */
function cpuOf({ process }) {
  const [user, system] = readFileSync(`/proc/${process.pid}/stat`, "utf8").split(" ").slice(13);
  return 10 * (Number(user) + Number(system));
}

async function measure(browser, daemon, { view, chart, cursor }, ageMs) {
  const idle = cpuOf(daemon);
  const { page, busy, ready, readyCpu } = await open(browser, daemon, view, ageMs);
  const daemonCpu = cpuOf(daemon) - idle;
  const { x, y } = await findMarker(named(page, chart), cursor);
  const revision = async () => (await daemon.rows("status"))[0][3];
  const revisionBefore = await revision();
  await page.mouse.move(x, y);
  await page.mouse.down();
  const before = await busy();
  for (let frame = 1; frame <= FRAMES; frame++) {
    await page.mouse.move(x + 30 * Math.sin(frame), y + 40 * Math.sin(frame / 10));
  }
  const cpu = ((await busy()) - before) / FRAMES;
  await page.mouse.up();
  const times = (await page.evaluate(() => window.frameTimes)).sort((a, b) => a - b);
  if (times.length < FRAMES / 2 || (await revision()) === revisionBefore) {
    throw new Error(`the drag in the ${view} view moved nothing`);
  }
  await page.context().close();
  const at = (share) => times[Math.floor(share * times.length)].toFixed(1);
  console.log(
    `${chart}: ready in ${ready.toFixed(0)} ms (target 1000); CPU: page ${readyCpu.toFixed(0)} ms, daemon ${daemonCpu} ms`,
  );
  console.log(
    `  a frame of a drag: median ${at(0.5)} ms, 95% within ${at(0.95)} ms (target 16); ${cpu.toFixed(1)} ms of CPU a move, playhead frames included`,
  );
}

const cleanups = [];
try {
  const browser = await launchBrowser();
  cleanups.push(() => browser.close());
  console.log(
    `${MARKERS} tempo markers, and as many warp markers on a ${CLIP_SECONDS} s stereo clip`,
  );
  for (const { name, ageMs } of WINDOWS) {
    // A daemon remembers a waveform, so each round has its own.
    const daemon = await Daemon.start({ after: (cleanup) => cleanups.push(cleanup) });
    await fill(daemon);
    console.log(`\n${name}`);
    for (const view of VIEWS) await measure(browser, daemon, view, ageMs);
  }
  const sizes = readdirSync(BUNDLE).map(
    (name) => gzipSync(readFileSync(join(BUNDLE, name))).length,
  );
  console.log(
    `\nBundle: ${(sizes.reduce((a, b) => a + b) / 1000).toFixed(0)} kB gzipped (target 300)`,
  );
} finally {
  for (const cleanup of cleanups) await cleanup();
}
