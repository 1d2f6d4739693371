import { Program, closeOnFailure, eventually, openOsc } from "./support.mjs";

/**
 * A host program with a client in it. Its test patch says /hello, takes commands, and reports each
 * /tick (beat, bar, beat in bar, bpm), each /phase and every other /message.
 */
export class Host {
  messages = [];
  reports = [];
  #port;

  static async start(daemon) {
    const host = new this();
    host.socket = await openOsc((address, values, { time, port }) => {
      host.#port = port;
      if (address === "/message") host.messages.push(values);
      else host.record({ address, values, time });
    });
    host.program = new Program(
      ...(await host.command(daemon.port, host.socket.port, daemon.token)),
    );
    await closeOnFailure(
      host,
      host.until("the host to start", () => host.#port),
    );
    if (daemon.token) host.logIn(daemon.token);
    return host;
  }

  logIn(token) {
    this.send("login", token);
  }

  record(report) {
    this.reports.push(report);
  }

  /** The reports to one address, each with the Unix time at which it is due. */
  timed(address) {
    return this.reports.filter((report) => report.address === address);
  }

  get ticks() {
    return this.timed("/tick").map(({ values: [beat, bar, beatInBar, bpm], time }) => {
      return { beat, bar, beatInBar, bpm, time };
    });
  }

  /** What its user reads. */
  get console() {
    return this.program.output;
  }

  tell(address, ...values) {
    this.socket.send(this.#port, address, ...values);
  }

  /** Hands the client a message, as its user would. */
  send(words, ...values) {
    this.tell("/command", ...words.split(" "), ...values);
  }

  until(what, find) {
    return eventually(() => `${what}. The host printed:\n${this.console}`, find);
  }

  /** Takes out the first message that begins with `words`, and gives the rest of it. */
  async hears(...words) {
    const message = await this.until(words.join(" "), () =>
      this.messages.find((each) => words.every((word, index) => each[index] === word)),
    );
    this.messages.splice(this.messages.indexOf(message), 1);
    return message.slice(words.length);
  }

  /** Sends a command, and gives its reply's values. */
  ask(words, ...values) {
    this.send(words, ...values);
    return this.hears("reply", `/tactus/${words.replace(" ", "/")}`);
  }

  async close() {
    await this.program.kill();
    await this.socket.close();
  }
}
