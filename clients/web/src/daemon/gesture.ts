import { type Command, type Daemon, randomId } from "./daemon";

/** Every step costs each follower an update, and no ear needs them closer than this. */
const LEAST_GAP_MS = 50;

/**
 * Sends the steps of one drag, as one undo step. Only one is on its way at a time, and steps that
 * are overtaken while they wait are skipped, so a slow link never builds a backlog.
 */
export class Gesture<State> {
  private readonly id = randomId();
  private wanted: State | undefined;
  private sending: Promise<void> | undefined;

  /** `between` gives the command that leads from what the daemon has to what is wanted. */
  constructor(
    private readonly daemon: Daemon,
    private accepted: State,
    private readonly between: (from: State, to: State) => Command,
  ) {}

  moveTo(state: State): void {
    this.wanted = state;
    this.sending ??= this.catchUp();
  }

  /** Waits for the last step, and gives the state that the daemon is left with. */
  async finish(): Promise<State> {
    await this.sending;
    return this.accepted;
  }

  private async catchUp(): Promise<void> {
    for (let state = this.wanted; state !== undefined; state = this.wanted) {
      this.wanted = undefined;
      const step = this.between(this.accepted, state);
      const gap = new Promise((resolve) => setTimeout(resolve, LEAST_GAP_MS));
      if (await this.daemon.ask({ gesture: { id: this.id } }, step)) this.accepted = state;
      await gap;
    }
    this.sending = undefined;
  }
}
