import { spawnSync } from "node:child_process";
import { join } from "node:path";

import {
  LOOPBACK,
  Program,
  closeOnFailure,
  eventually,
  freePort,
  inRepository,
  openOsc,
} from "./support.mjs";

const TACTUSD = join(process.env.TACTUS_BIN ?? inRepository("build/bin"), "tactusd");
const SECONDS_PER_DAY = 86_400;

/** Runs a program with its monotonic clock some days ahead. */
function daysLater(days) {
  const time = ["--time", "--monotonic", String(days * SECONDS_PER_DAY)];
  return ["unshare", "--map-root-user", ...time, "--fork", "--kill-child"];
}

export const canShiftClocks = spawnSync("env", [...daysLater(1), "true"]).status === 0;

/**
 * A real tactusd, and the truth about it: its own ticks, timetagged by the wall clock. They owe
 * nothing to the probes and horizons that the clients go by.
 */
export class Daemon {
  ticks = [];
  #answers = [];

  /** With a `token`, nobody may edit without it. */
  static async start({ days, token } = {}) {
    const daemon = new Daemon();
    daemon.token = token;
    daemon.port = await freePort();
    daemon.socket = await openOsc((address, values, { time }) => {
      const [beat, bar, beatInBar, bpm] = values;
      if (address === "/tactus/beat") daemon.ticks.push({ beat, bar, beatInBar, bpm, time });
      else daemon.#answers.push([address, ...values]);
    });
    await closeOnFailure(daemon, daemon.launch(days));
    return daemon;
  }

  async launch(days = 0) {
    const flags = this.token ? ["--edit", "none", "--token", this.token] : [];
    const wrapper = days > 0 && canShiftClocks ? daysLater(days) : [];
    const ports = ["--listen", LOOPBACK, "--port", this.port, "--http-port", 0];
    this.program = new Program([...wrapper, TACTUSD, ...ports, ...flags]);
    this.#answers = [];
    const pong = await eventually(
      () => `tactusd to start:\n${this.program.output}`,
      () => {
        this.socket.send(this.port, "/tactus/ping", 1);
        return this.#answers.find(([kind]) => kind === "/tactus/pong");
      },
    );
    this.days = pong[3] / SECONDS_PER_DAY;
    if (this.token) await this.ask("login", this.token);
    await this.ask("subscribe", 0, "beat", 1, 0, "double+bundle");
  }

  async restart(days) {
    await this.program.kill();
    await this.launch(days);
  }

  /** Carries out a command, and gives its reply's values. */
  async ask(words, ...values) {
    const address = `/tactus/${words.replace(" ", "/")}`;
    this.#answers = [];
    this.socket.send(this.port, address, ...values.map(String));
    const [kind, , ...reply] = await eventually(`a reply to ${words}`, () =>
      this.#answers.find(([, about]) => about === address),
    );
    if (kind === "/tactus/error") throw new Error(`${words}: ${reply.join(": ")}`);
    return reply;
  }

  async close() {
    await this.program.kill();
    await this.socket.close();
  }
}
