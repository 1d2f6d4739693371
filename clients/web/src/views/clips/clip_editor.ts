import type { Pin, Stiffness_Region } from "#schema/song";
import { signal } from "@preact/signals";
import type { Drag, Touch } from "../../chart/pointers";
import type { Daemon } from "../../daemon/daemon";
import { Gesture } from "../../daemon/gesture";
import { fetchTransients, fetchWaveform, type Transient } from "../../daemon/media";
import { type Clip, withWarpMarker } from "../../daemon/song";
import type { Waveform } from "../../daemon/waveform";
import { indexOfBeat } from "../../time/numbers";

export type Brush = "Paint" | "Erase";

/** What the chart and the panels share while one clip is open. */
export class ClipEditor {
  readonly waveform = signal<Waveform | undefined>(undefined);
  readonly transients = signal<Transient[]>([]);
  readonly selectedBeat = signal<number | undefined>(undefined);
  readonly brush = signal<Brush>("Paint");
  /** The region under the brush, until the daemon has it. */
  readonly painting = signal<Stiffness_Region | undefined>(undefined);
  /** The clip's beat that an audition has reached. */
  readonly auditionBeat = signal<number | undefined>(undefined);
  private readonly dragged = signal<Pin | undefined>(undefined);

  constructor(
    readonly daemon: Daemon,
    readonly name: string,
  ) {}

  /** The outline comes first, since transients take longer to find. */
  async fetchSound(signal: AbortSignal): Promise<void> {
    this.transients.value = [];
    const waveform = await fetchWaveform(this.daemon, this.name, signal);
    if (signal.aborted) return;
    this.waveform.value = waveform;
    if (waveform)
      this.transients.value = (await fetchTransients(this.daemon, this.name, signal)) ?? [];
  }

  /** The clip with the marker that is being dragged where the user has it. */
  shown(clip: Clip): Clip {
    const pin = this.dragged.value;
    const old = pin && clip.warp.markers[indexOfBeat(clip.warp.markers, pin.beat) ?? -1];
    return old ? { ...clip, warp: withWarpMarker(clip.warp, old, pin) } : clip;
  }

  async pin(pin: Pin): Promise<void> {
    const accepted = await this.daemon.ask({ warp_pin: { clip: this.name, ...pin } });
    if (accepted) this.selectedBeat.value = pin.beat;
  }

  /** Gives the same moment of sound another beat. */
  rebeat({ beat, seconds }: Pin, newBeat: number): void {
    const clip = this.name;
    this.daemon.send(
      { warp_remove: { clip, beat } },
      { warp_pin: { clip, beat: newBeat, seconds } },
    );
  }

  remove(beat: number | undefined): void {
    if (beat !== undefined) this.daemon.send({ warp_remove: { clip: this.name, beat } });
  }

  drag(marker: Pin, secondsAt: (touch: Touch) => number): Drag {
    const gesture = new Gesture(this.daemon, marker, (_, to) => ({
      warp_pin: { clip: this.name, ...to },
    }));
    const moveTo = (pin: Pin) => {
      this.dragged.value = pin;
      gesture.moveTo(pin);
    };
    this.selectedBeat.value = marker.beat;
    return {
      move: (touch) => moveTo({ beat: marker.beat, seconds: secondsAt(touch) }),
      end: (kept) => {
        if (!kept) moveTo(marker);
        void gesture.finish().then(() => (this.dragged.value = undefined));
      },
    };
  }

  paint(regionTo: (touch: Touch) => Stiffness_Region): Drag {
    const apply = async (region: Stiffness_Region | undefined) => {
      if (region && region.end > region.start) {
        const part = { clip: this.name, start: region.start, end: region.end };
        const erasing = this.brush.value === "Erase";
        await this.daemon.ask(
          erasing
            ? { stiffness_erase: part }
            : { stiffness_region: { ...part, stiffness: region.value } },
        );
      }
      if (this.painting.value === region || !region) this.painting.value = undefined;
    };
    return {
      move: (touch) => (this.painting.value = regionTo(touch)),
      end: (kept) => void apply(kept ? this.painting.value : undefined),
    };
  }
}
