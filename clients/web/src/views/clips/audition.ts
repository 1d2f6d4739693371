import { signal } from "@preact/signals";
import { fetchAudition } from "../../daemon/media";
import type { ClipEditor } from "./clip_editor";

/** Has the daemon render the clip under the song's map, and plays that in this browser. */
export class Audition {
  readonly state = signal<"idle" | "rendering" | "playing">("idle");
  private readonly audio = new Audio();
  private running = new AbortController();

  constructor(private readonly editor: ClipEditor) {
    this.audio.addEventListener("ended", () => this.stop());
  }

  async start(beats: number, mode: string, pitch: number): Promise<void> {
    const { daemon, name: clip } = this.editor;
    this.stop();
    const { signal: stopped } = (this.running = new AbortController());
    this.state.value = "rendering";
    const query = { clip, mode, beats: String(beats), pitch: String(pitch) };
    const sound = await fetchAudition(daemon, query, stopped);
    if (stopped.aborted) return;
    if (!sound) {
      this.stop();
      return;
    }
    this.audio.src = URL.createObjectURL(sound);
    try {
      await this.audio.play();
      this.state.value = "playing";
      this.follow(stopped);
    } catch (error) {
      if (error instanceof DOMException && error.name === "AbortError") return;
      daemon.notices.show("refusal", `The browser would not play it: ${String(error)}`);
      this.stop();
    }
  }

  stop(): void {
    this.running.abort();
    this.audio.pause();
    URL.revokeObjectURL(this.audio.src);
    this.state.value = "idle";
    this.editor.auditionBeat.value = undefined;
  }

  private follow(stopped: AbortSignal): void {
    if (stopped.aborted) return;
    const { auditionBeat, daemon } = this.editor;
    auditionBeat.value = daemon.song.value.map.beatAt(this.audio.currentTime);
    requestAnimationFrame(() => this.follow(stopped));
  }
}
