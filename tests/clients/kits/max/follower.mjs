// Runs the abstraction and reports to the test. Arguments: the daemon's port, the test's, our own.

import { LOOPBACK, openOsc } from "../support.mjs";
import { runAbstraction } from "./patcher.mjs";

const [daemonPort, testPort, replyPort] = process.argv.slice(2).map(Number);
const socket = await openOsc((address, words) => send(words));
const report = (address, ...values) => socket.send(testPort, address, ...values);
const latest = [];

function output(outlet, message, dueAt) {
  const [, [beat] = [], [bar, beatInBar] = [], [bpm] = []] = latest;
  const time = { type: "double", value: dueAt };
  latest[outlet] = message;
  if (outlet === 0) report("/tick", beat, bar, beatInBar, bpm, time);
  if (outlet === 4) report("/phase", message[0], time);
  if (outlet === 5) report("/message", ...message);
}

const args = [LOOPBACK, daemonPort, replyPort];
const send = await runAbstraction("patchers/tactus.maxpat", args, output);
report("/hello");
