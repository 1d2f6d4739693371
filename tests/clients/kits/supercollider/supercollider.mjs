import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { Host } from "../host.mjs";
import { freePort, inRepository, temporaryFolder } from "../support.mjs";

const QUARK = inRepository("clients/supercollider/Tactus");

/** The command and environment that run the follower, with the Quark and none of the user's files. */
async function sclang(...words) {
  const home = temporaryFolder();
  const config = join(home, "sclang_conf.yaml");
  writeFileSync(config, `includePaths:\n  - ${JSON.stringify(QUARK)}\n`);
  const path = inRepository("tests/clients/kits/supercollider/follower.scd");
  const folders = { HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, XDG_RUNTIME_DIR: home };
  return [
    ["sclang", "-D", "-u", await freePort(), "-l", config, path, ...words],
    { ...folders, QT_QPA_PLATFORM: "offscreen", QTWEBENGINE_DISABLE_SANDBOX: "1" },
  ];
}

export class SuperCollider extends Host {
  static listedAs = "SuperCollider";

  command(daemonPort, testPort, token) {
    return sclang(daemonPort, testPort, ...(token ? [token] : []));
  }

  /** The clock was made with the token. */
  logIn() {}

  /** Runs code in which `t` is the clock, and `~say` sends a message. */
  evaluate(code) {
    this.tell("/evaluate", code);
  }

  send(words, ...values) {
    const reply = `~say.(\\reply, "/tactus/${words.replace(" ", "/")}", *values)`;
    this.evaluate(`t.ask("${words}", ${JSON.stringify(values)}, { |...values| ${reply} })`);
  }
}
