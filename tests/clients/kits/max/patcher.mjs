// Runs a .maxpat without Max: a model of the few objects that ours uses, after their reference
// pages. Messages are arrays; a bang is ["bang"]. The scripts are the real ones.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";

import { inRepository, openOsc, wallNow } from "../support.mjs";

const PACKAGE = inRepository("clients/max/Tactus");

export const readPatcher = (path) => JSON.parse(readFileSync(join(PACKAGE, path), "utf8")).patcher;
const readScript = (name) => readFileSync(join(PACKAGE, "javascript", name), "utf8");
const toAtom = (word) => (Number.isNaN(Number(word)) ? word : Number(word));
const isInteger = (word) => !word.includes(".");

/** The Unix time at which the message in flight was meant to leave a pipe. */
let dueAt;
/** How far a busy machine has held the metro's current bang back. The model's own is never late. */
let lateMs = 0;
const pending = [];

function js(out, [name, ...jsarguments]) {
  const context = createContext({
    jsarguments: [name, ...jsarguments].map(toAtom),
    outlet: (index, message) => out(index, [...message]),
    error: (text) => process.stderr.write(text),
    arrayfromargs: (values) => [...values],
    require(file) {
      const exports = {};
      runInContext(`(function (exports) {${readScript(file)}\n})`, context, file)(exports);
      return exports;
    },
  });
  runInContext(readScript(name), context, name);
  return (inlet, [selector, ...values]) => {
    context.messagename = selector;
    (context[selector] ?? context.anything)(...values);
  };
}

function pipe(out, words) {
  return (inlet, values) => {
    const delay = values[words.length - 1];
    const due = wallNow() + (delay - lateMs) / 1000;
    const outlets = words.slice(0, -1).map((word, index) => [index, isInteger(word)]);
    // Node's timers are coarse, and would not keep these in order.
    pending.push({ due, outlets, values, out });
  };
}

function emptyPipes() {
  pending.sort((a, b) => a.due - b.due);
  while (pending[0]?.due <= wallNow()) {
    const { due, outlets, values, out } = pending.shift();
    dueAt = due;
    for (const [index, whole] of outlets.reverse()) {
      out(index, [whole ? Math.trunc(values[index]) : values[index]]);
    }
  }
}

/** Each takes `out(outlet, message)` and its arguments, and gives `receive(inlet, message)`. */
const OBJECTS = {
  js,
  pipe,
  loadbang: (out) => () => out(0, ["bang"]),
  cpuclock: (out) => () => out(0, [performance.now() - lateMs]),
  prepend: (out, words) => (inlet, message) => out(0, [...words, ...message]),
  "line~": (out) => (inlet, segments) => out(0, segments),
  qmetro(out, [interval]) {
    let next;
    const catchUp = () => {
      for (; next <= performance.now(); next += Number(interval)) {
        lateMs = performance.now() - next;
        out(0, ["bang"]);
      }
      lateMs = 0;
      emptyPipes();
    };
    // Through setImmediate, packets that came meanwhile are read first.
    return () => {
      next = performance.now();
      setInterval(() => setImmediate(catchUp), Number(interval) / 2);
    };
  },
  route(out, [selector]) {
    return (inlet, message) =>
      message[0] === selector ? out(0, message.slice(1)) : out(1, message);
  },
  t: (out, words) => (inlet, message) => {
    const kinds = { b: ["bang"], l: message, f: message.slice(0, 1) };
    for (const [index, word] of [...words.entries()].reverse()) out(index, kinds[word] ?? [word]);
  },
  zl(out) {
    let tail = [];
    return (inlet, message) => (inlet === 0 ? out(0, [...message, ...tail]) : (tail = message));
  },
  pack(out, words) {
    const values = words.map(Number);
    return (inlet, [value]) => {
      values[inlet] = isInteger(words[inlet]) ? Math.trunc(value) : value;
      if (inlet === 0) out(0, [...values]);
    };
  },
  change(out, [first]) {
    let last = Number(first);
    return (inlet, [value]) => value !== last && out(0, [(last = value)]);
  },
  // These two stay shut until the script has named their ports, so no test touches a default one.
  async udpsend() {
    const socket = await openOsc(() => {});
    let port;
    return (inlet, [selector, ...values]) => {
      if (selector === "port") [port] = values;
      else if (selector !== "host") socket.send(port, selector, ...values);
    };
  },
  udpreceive(out) {
    return (inlet, [, port]) => openOsc((address, values) => out(0, [address, ...values]), port);
  },
};

/** Calls `output(outlet, message, dueAt)`, and gives a function that sends to the inlet. */
export async function runAbstraction(path, args, output) {
  const { boxes, lines } = readPatcher(path);
  const receivers = new Map();
  const outletsOf = (id) => (outlet, message) => {
    for (const { patchline: line } of lines) {
      const [to, inlet] = line.destination;
      if (line.source[0] === id && line.source[1] === outlet) receivers.get(to)(inlet, message);
    }
  };
  const ofClass = (name) => boxes.map(({ box }) => box).filter((box) => box.maxclass === name);

  for (const { id, text } of ofClass("newobj")) {
    const [name, ...words] = text.replace(/#(\d)/g, (all, n) => args[n - 1] ?? 0).split(" ");
    receivers.set(id, await OBJECTS[name](outletsOf(id), words));
  }
  ofClass("outlet")
    .sort((a, b) => a.patching_rect[0] - b.patching_rect[0])
    .forEach(({ id }, index) => receivers.set(id, (_, message) => output(index, message, dueAt)));
  for (const { id, text } of ofClass("newobj")) if (text === "loadbang") receivers.get(id)();
  return (message) => outletsOf(ofClass("inlet")[0].id)(0, message);
}
