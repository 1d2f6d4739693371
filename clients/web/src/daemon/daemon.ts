// The page's one view of tactusd: what it last said, as signals, and a way to send it commands.

import type { Command as WireCommand } from "#schema/commands";
import type { Result } from "#schema/results";
import type { Span } from "#schema/song";
import type { Reply, ServerMessage, Snapshot, Update } from "#schema/tactus";
import { batch, computed, signal } from "@preact/signals";
import { Notices } from "./notices";
import { Playhead } from "./playhead";
import { Socket } from "./socket";
import { patched, songFrom } from "./song";

export type Command = Omit<WireCommand, "float32">;

const TOKEN_KEY = "tactus-token";
const PROBE_MS = 1000;
const LOCKING_PROBE_MS = 100;
/** Counted in probes and not in time, since a hidden tab's timers may stop for a minute. */
const MOST_UNANSWERED_PROBES = 5;

export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(1)).join("");
}

export class Daemon {
  readonly notices = new Notices();
  readonly playhead = new Playhead();
  readonly link = signal<"connecting" | "live" | "lost" | "refused">("connecting");
  /** Why the daemon will not let this page follow. */
  readonly refusal = signal("");
  readonly hasEditRight = signal(false);
  readonly mayEdit = computed(() => this.hasEditRight.value && this.link.value === "live");
  /** Stands empty until `loaded`. */
  readonly song = signal(songFrom());
  /** For what should not be drawn again on every edit. */
  readonly meters = computed(() => this.song.value.meters);
  readonly loaded = signal(false);
  /** The transport as it will be once every change has been heard. */
  readonly lastSpan = signal<Span | undefined>(undefined);
  token = sessionStorage.getItem(TOKEN_KEY) ?? "";

  private readonly name = `web-${randomId().slice(-4)}`;
  private readonly socket: Socket;
  private readonly waiting = new Map<string, (results?: Result[]) => void>();
  private revision = 0;
  private requests = 0;
  private tokenOffered = "";
  private unanswered = 0;

  constructor(url: string) {
    this.socket = new Socket(url, {
      opened: () => this.greet(),
      received: (message) => batch(() => this.receive(message)),
      lost: () => this.lose(),
    });
    this.keepProbing();
  }

  /** Applies the commands together. Gives nothing if they were refused, which the user is told. */
  ask(...commands: Command[]): Promise<Result[] | undefined> {
    const id = String(++this.requests);
    const wire = commands.map((command) => ({ ...command, float32: false }));
    return new Promise((resolve) => {
      if (this.socket.send({ request: { id, commands: wire } })) this.waiting.set(id, resolve);
      else resolve(undefined);
    });
  }

  send(...commands: Command[]): void {
    void this.ask(...commands);
  }

  login(token: string): void {
    this.token = token;
    // A connection that is being turned away could only give the old answer.
    if (this.link.value === "live") this.greet();
    else this.socket.redial();
  }

  private greet(): void {
    const { name, token } = this;
    this.tokenOffered = token;
    this.socket.send({ hello: { name, token, client_id: "0", follow: true, horizons: true } });
    this.probe();
  }

  private receive({ welcome, snapshot, update, horizon, echo, reply }: ServerMessage): void {
    this.unanswered = 0;
    if (welcome) {
      this.hasEditRight.value = welcome.may_edit;
      sessionStorage.setItem(TOKEN_KEY, this.token);
    }
    if (snapshot) this.load(snapshot);
    if (update) this.apply(update);
    if (horizon) this.playhead.follow(horizon);
    if (echo) this.playhead.hear(echo);
    if (reply?.id === "0" && reply.refusal?.code === "denied") this.turnedAway(reply.refusal.text);
    else if (reply) this.settle(reply);
  }

  private load({ song, spans, revision }: Snapshot): void {
    this.revision = Number(revision);
    this.song.value = songFrom(song);
    this.lastSpan.value = spans.at(-1);
    this.loaded.value = true;
    this.link.value = "live";
  }

  private apply({ changes, spans, revision }: Update): void {
    if (Number(revision) <= this.revision) return;
    if (Number(revision) !== this.revision + 1) {
      this.greet();
      return;
    }
    this.revision++;
    this.song.value = changes.reduce(patched, this.song.value);
    this.lastSpan.value = spans.at(-1) ?? this.lastSpan.value;
  }

  private settle({ id, refusal, results, warnings }: Reply): void {
    if (refusal) this.notices.show("refusal", refusal.text);
    for (const warning of warnings) this.notices.show("warning", warning);
    this.waiting.get(id)?.(refusal ? undefined : results);
    this.waiting.delete(id);
  }

  /** The daemon hangs up next. A wrong token is dropped, for the rights that need none. */
  private turnedAway(text: string): void {
    if (this.tokenOffered === "") {
      this.refusal.value = text;
      this.link.value = "refused";
      return;
    }
    this.notices.show("refusal", text);
    if (this.token === this.tokenOffered) this.token = "";
  }

  private lose(): void {
    if (this.link.value !== "refused") this.link.value = "lost";
    this.unanswered = 0;
    for (const resolve of this.waiting.values()) resolve();
    this.waiting.clear();
  }

  private probe(): boolean {
    const { playhead } = this;
    const probe = {
      session: "0",
      tag: playhead.probeTag(),
      quality: playhead.quality(),
      revision: String(this.revision),
    };
    return this.socket.send({ probe });
  }

  private keepProbing(): void {
    const live = this.link.value === "live";
    const locking = live && !this.playhead.clock.locked;
    setTimeout(() => this.keepProbing(), locking ? LOCKING_PROBE_MS : PROBE_MS);
    if (!live || !this.probe() || locking) return;
    if (++this.unanswered > MOST_UNANSWERED_PROBES) this.socket.redial();
  }
}
