// The real tactusd and the real CLI, on ports and in a media folder of their own.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

const bin = resolve(process.env.TACTUS_BIN ?? "build/bin");

/** Below those that the system hands out, so that none is taken before it is used. */
async function freePort() {
  for (;;) {
    const port = 12000 + Math.floor(Math.random() * 20000);
    const server = createServer().listen(port, "127.0.0.1");
    const free = await once(server, "listening").then(
      () => true,
      () => false,
    );
    await new Promise((done) => server.close(done));
    if (free) return port;
  }
}

/** Runs `check` until it stops throwing. */
export async function eventually(check) {
  for (const deadline = Date.now() + 30_000; ; await sleep(40)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** A 16-bit WAV with a drum hit every `gap` seconds, the first at half a gap. */
export function hits(seconds, { gap = 0.5, rate = 44100, channels = 1 } = {}) {
  const bar = new Int16Array(Math.round(gap * rate) * channels);
  for (let i = bar.length / 2, frame = 0; i < bar.length; i++, frame += 1 / channels) {
    const t = Math.floor(frame) / rate;
    bar[Math.floor(i)] = 26000 * Math.exp(-t * 40) * Math.cos(2 * Math.PI * 180 * t);
  }
  const data = Buffer.alloc(Math.round(seconds * rate) * channels * 2, Buffer.from(bar.buffer));
  const header = Buffer.from("RIFF....WAVEfmt ....................data....", "latin1");
  header.writeUInt32LE(36 + data.length, 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(rate * channels * 2, 28);
  header.writeUInt16LE(channels * 2, 32);
  header.writeUInt16LE(16, 34);
  header.writeUInt32LE(data.length, 40);
  return Buffer.concat([header, data]);
}

export class Daemon {
  folder = mkdtempSync(join(tmpdir(), "tactus-web-"));
  media = mkdtempSync(join(this.folder, "media-"));

  /** Stops when the test `t` ends. */
  static async start(t, ...flags) {
    const daemon = new Daemon();
    [daemon.port, daemon.httpPort, daemon.flags] = [await freePort(), await freePort(), flags];
    daemon.url = `http://127.0.0.1:${daemon.httpPort}/`;
    t.after(async () => {
      await daemon.stop();
      rmSync(daemon.folder, { recursive: true });
    });
    await daemon.launch();
    return daemon;
  }

  async launch() {
    const where = ["--port", this.port, "--http-port", this.httpPort, "--media", this.media];
    this.process = spawn(join(bin, "tactusd"), [...where, ...this.flags].map(String));
    this.exited = once(this.process, "exit");
    let log = "";
    await new Promise((listening, failed) => {
      this.process.stderr.on(
        "data",
        (text) => (log += text).includes("is listening") && listening(),
      );
      this.exited.then(() => failed(new Error(`tactusd did not start: ${log}`)));
    });
  }

  /** Throws unless it exits cleanly. */
  async stop() {
    this.process.kill();
    const [status, signal] = await this.exited;
    if (status !== 0) throw new Error(`tactusd ended with ${status ?? signal}`);
  }

  /** What the CLI prints. A string is split at spaces. */
  async tactus(words) {
    const token = this.flags.includes("--token")
      ? this.flags.slice(this.flags.indexOf("--token"), this.flags.indexOf("--token") + 2)
      : [];
    const all = ["--server", `127.0.0.1:${this.port}`, ...token, ...(words.split?.(" ") ?? words)];
    return (await promisify(execFile)(join(bin, "tactus"), all)).stdout.trim();
  }

  /** The CLI's rows, with numbers as numbers. */
  async rows(words) {
    const cell = (text) => (Number.isNaN(Number(text)) ? text : Number(text));
    const lines = (await this.tactus(words)).split("\n").filter(Boolean);
    return lines.map((line) => line.split(" ").map(cell));
  }

  async loadClip(name, sound = hits(4)) {
    writeFileSync(join(this.media, "hits.wav"), sound);
    await this.tactus(["clip", "load", name, "hits.wav"]);
  }
}
