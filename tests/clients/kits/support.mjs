// Processes, sockets and clocks for the tests of the ready-made clients.

import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

import { fromBuffer, toBuffer } from "osc-min";

export const LOOPBACK = "127.0.0.1";
const PATIENCE_MS = 90_000;
const NTP_TO_UNIX = 2_208_988_800;

export const inRepository = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tactus-kit-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Date.now() has only whole milliseconds, so it is caught as it turns over. */
function findWallOrigin() {
  let origin = -Infinity;
  for (let turn = 0; turn < 20; turn += 1) {
    const last = Date.now();
    while (Date.now() === last);
    origin = Math.max(origin, Date.now() - performance.now());
  }
  return origin;
}
const wallOrigin = findWallOrigin();

/** Unix seconds, to a few microseconds. */
export const wallNow = () => (wallOrigin + performance.now()) / 1000;

/** Waits for `find` to give something, and returns it. */
export async function eventually(what, find) {
  for (const end = performance.now() + PATIENCE_MS; performance.now() < end; await sleep(10)) {
    const found = await find();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${typeof what === "function" ? what() : what}`);
}

/** Whatever is left open keeps the test from ending. */
export function closeOnFailure(thing, starting) {
  return starting.catch(async (error) => {
    await thing.close();
    throw error;
  });
}

export function quantile(numbers, share) {
  return [...numbers].sort((a, b) => a - b)[Math.round(share * (numbers.length - 1))];
}

/** A child process that cannot outlive the test. */
export class Program {
  output = "";

  constructor(command, environment = {}) {
    this.child = spawn("setpriv", ["--pdeathsig", "KILL", ...command.map(String)], {
      env: { ...process.env, ...environment },
      stdio: ["ignore", "pipe", "pipe"],
    });
    this.ended = once(this.child, "close");
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream.on("data", (text) => (this.output += text));
    }
  }

  async kill() {
    this.child.kill("SIGKILL");
    await this.ended;
  }
}

/** Calls `receive(address, values, {time, port})`, where `time` is a bundle's timetag. */
export async function openOsc(receive, port = 0) {
  const socket = createSocket("udp4");
  socket.on("message", (bytes, sender) => {
    const packet = fromBuffer(bytes);
    const time = packet.timetag && packet.timetag[0] - NTP_TO_UNIX + packet.timetag[1] / 2 ** 32;
    for (const { address, args } of packet.elements ?? [packet]) {
      const values = args.map(({ value }) => value);
      receive(address, values, { time, port: sender.port });
    }
  });
  await once(socket.bind(port, LOOPBACK), "listening");
  return {
    port: socket.address().port,
    send: (to, address, ...args) => socket.send(toBuffer({ address, args }), to, LOOPBACK),
    close: () => new Promise((resolve) => socket.close(resolve)),
  };
}

/** A port that is free for both UDP and TCP. */
export async function freePort() {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address();
  const socket = await openOsc(() => {}, port).catch(() => undefined);
  await Promise.all([socket?.close(), once(server.close(), "close")]);
  return socket ? port : freePort();
}
