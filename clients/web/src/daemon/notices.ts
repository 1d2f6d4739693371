import { signal } from "@preact/signals";

const SHOWN_FOR_MS = 8000;
const MOST_SHOWN = 3;

export interface Notice {
  kind: "refusal" | "warning";
  text: string;
}

/** Messages for the user, which go away by themselves. */
export class Notices {
  readonly shown = signal<Notice[]>([]);

  show(kind: Notice["kind"], text: string): void {
    const notice = { kind, text };
    const others = this.shown.peek().filter((old) => old.text !== text);
    this.shown.value = [...others, notice].slice(-MOST_SHOWN);
    setTimeout(() => this.dismiss(notice), SHOWN_FOR_MS);
  }

  dismiss(notice: Notice): void {
    this.shown.value = this.shown.peek().filter((old) => old !== notice);
  }
}
