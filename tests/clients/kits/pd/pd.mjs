import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";

import { Host } from "../host.mjs";
import { inRepository, temporaryFolder, wallNow } from "../support.mjs";

const REPORTS_A_SECOND = 43;

/** The command that opens a copy of a patch, in which some words are replaced. */
export function pd(patch, replacements) {
  const copy = join(temporaryFolder(), basename(patch));
  const text = readFileSync(inRepository(patch), "utf8");
  writeFileSync(
    copy,
    text.replace(/\w+/g, (word) => replacements.get(word) ?? word),
  );
  const headless = ["-nogui", "-noaudio", "-nomidi", "-noprefs", "-nrt", "-stderr"];
  return ["pd", ...headless, "-path", inRepository("clients/pd"), "-open", copy];
}

function calmestMean(lags) {
  const size = Math.min(lags.length, REPORTS_A_SECOND);
  const sumFrom = (first) => lags.slice(first, first + size).reduce((sum, lag) => sum + lag, 0);
  return Math.min(...lags.slice(size - 1).map((lag, first) => sumFrom(first))) / size;
}

export class Pd extends Host {
  static listedAs = "Pd";

  command(daemonPort, testPort) {
    const ports = new Map(Object.entries({ DAEMON: daemonPort, TEST: testPort }));
    return [pd("tests/clients/kits/pd/follower.pd", ports)];
  }

  record({ address, values }) {
    const [logical, real] = values.slice(-2).map((ms) => ms / 1000);
    if (address !== "/hello") super.record({ address, values, logical, real, heard: wallNow() });
  }

  /**
   * Pd computes in blocks, between sleeps, so messages leave it up to 3 ms either side of their
   * logical time, and later on a busy machine. Logical time is what its signals keep to. It is
   * placed on the wall clock by the real times of Pd's calmest second, and the report that reached
   * us soonest tells when real time began.
   */
  timed(address) {
    const began = Math.min(...this.reports.map(({ heard, real }) => heard - real));
    const lag = calmestMean(this.reports.map(({ real, logical }) => real - logical));
    return super.timed(address).map((report) => {
      return {
        ...report,
        time: began + report.logical + lag,
        jitter: report.real - report.logical - lag,
      };
    });
  }
}
