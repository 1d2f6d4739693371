// How clips get into the song: from the media folder, or from a file of the user's.

import { type ReadonlySignal, signal, useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Daemon } from "../../daemon/daemon";
import { type Listing, listMedia, upload } from "../../daemon/media";

const BYTES_PER_MIB = 2 ** 20;
/** Even at four bytes each, these and a number fit the daemon's limit on names. */
const LONGEST_NAME = 30;

export class Library {
  readonly listing = signal<Listing | undefined>(undefined);
  readonly selected = signal("");
  /** What is being waited for. */
  readonly busy = signal("");

  constructor(private readonly daemon: Daemon) {}

  async refresh(): Promise<void> {
    this.listing.value = (await listMedia(this.daemon)) ?? this.listing.value;
  }

  async load(file: string): Promise<void> {
    const name = this.freeName(file);
    this.busy.value = `Loading ${name}…`;
    if (await this.daemon.ask({ clip_load: { name, file } })) this.selected.value = name;
    this.busy.value = "";
  }

  async upload(files: File[]): Promise<void> {
    await this.refresh();
    const limit = this.listing.value?.upload_limit_bytes ?? Infinity;
    for (const file of files) {
      if (file.size > limit) {
        const advice = `is over ${limit / BYTES_PER_MIB} MiB; copy it into the media folder instead`;
        this.daemon.notices.show("refusal", `${file.name} ${advice}`);
        continue;
      }
      this.busy.value = `Uploading ${file.name}…`;
      const stored = await upload(this.daemon, file);
      this.busy.value = "";
      if (stored !== undefined) await this.load(stored);
    }
    await this.refresh();
  }

  /** The file's own name, with a number if a clip already has that. */
  private freeName(file: string): string {
    const bare = file.replace(/^.*\//, "").replace(/(.)\.[^.]*$/, "$1");
    const stem = Array.from(bare).slice(0, LONGEST_NAME).join("");
    const taken = new Set(this.daemon.song.value.clips.map(({ name }) => name));
    let name = stem;
    for (let number = 2; taken.has(name); number++) name = `${stem}-${number}`;
    return name;
  }
}

/** Takes files dropped anywhere on the page. Tells whether some are being held over it. */
export function useFileDrop(onDrop: (files: File[]) => void): ReadonlySignal<boolean> {
  const hovering = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    const follow = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      hovering.value = event.type === "dragover";
      if (event.type === "drop") onDrop([...event.dataTransfer.files]);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, follow, { signal: listening.signal });
    }
    return () => listening.abort();
  }, []);
  return hovering;
}
