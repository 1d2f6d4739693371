import { Host } from "../host.mjs";
import { freePort, inRepository } from "../support.mjs";

export class Max extends Host {
  static listedAs = "Max";

  async command(daemonPort, testPort) {
    const script = inRepository("tests/clients/kits/max/follower.mjs");
    return [[process.execPath, script, daemonPort, testPort, await freePort()]];
  }

  record({ address, values }) {
    super.record({ address, values, time: values.at(-1) });
  }
}
