import type { ClientMessage, ServerMessage } from "#schema/tactus";

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 2000;

export interface SocketEvents {
  opened(): void;
  received(message: ServerMessage): void;
  lost(): void;
}

/** A WebSocket that dials again whenever it is lost. */
export class Socket {
  private socket: WebSocket;
  private listening = new AbortController();
  private retryMs = FIRST_RETRY_MS;

  constructor(
    private readonly url: string,
    private readonly events: SocketEvents,
  ) {
    this.socket = this.dial();
  }

  /** False if there is no connection to send on. */
  send(message: ClientMessage): boolean {
    if (this.socket.readyState !== WebSocket.OPEN) return false;
    this.socket.send(JSON.stringify(message));
    return true;
  }

  /** Gives up on this connection at once: a dead peer would never finish a polite close. */
  redial(): void {
    if (this.listening.signal.aborted) return;
    this.listening.abort();
    this.socket.close();
    this.events.lost();
    setTimeout(() => (this.socket = this.dial()), this.retryMs);
    this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS);
  }

  private dial(): WebSocket {
    this.listening = new AbortController();
    const { signal } = this.listening;
    const socket = new WebSocket(this.url);
    const receive = (event: MessageEvent<string>) => {
      const message = JSON.parse(event.data) as ServerMessage;
      if (message.welcome) this.retryMs = FIRST_RETRY_MS;
      this.events.received(message);
    };
    socket.addEventListener("open", () => this.events.opened(), { signal });
    socket.addEventListener("message", receive, { signal });
    socket.addEventListener("close", () => this.redial(), { signal });
    return socket;
  }
}
