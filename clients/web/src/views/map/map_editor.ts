import type { Marker } from "#schema/song";
import { signal } from "@preact/signals";
import type { Drag, Touch } from "../../chart/pointers";
import type { Command, Daemon } from "../../daemon/daemon";
import { Gesture } from "../../daemon/gesture";
import { clamp, countWhile, indexOfBeat, itemAt } from "../../time/numbers";
import type { TempoMap } from "../../time/tempo_map";

function changeOf(from: Marker, { beat, bpm, shape, curve }: Marker): Command {
  const how =
    from.beat === 0 ? {} : { shape, curve: shape === "curved" && curve ? curve : undefined };
  return { map_change: { beat: from.beat, new_beat: beat, bpm, ...how } };
}

/** What the chart and the table can do to tempo markers, and which one is selected. */
export class MapEditor {
  /** The map as it was when a drag began, and as the drag would have it. */
  readonly draft = signal<{ base: TempoMap; map: TempoMap } | undefined>(undefined);
  readonly selectedBeat = signal<number | undefined>(undefined);
  /** Edits by key wait their turn, as each starts from where the last one left the marker. */
  private lastEdit: Promise<unknown> = Promise.resolve();

  constructor(readonly daemon: Daemon) {}

  get map(): TempoMap {
    return this.draft.value?.map ?? this.daemon.song.value.map;
  }
  get selectedIndex(): number | undefined {
    const beat = this.selectedBeat.value;
    return beat === undefined ? undefined : indexOfBeat(this.map.markers, beat);
  }
  get selected(): Marker | undefined {
    return this.map.markers[this.selectedIndex ?? -1];
  }

  selectNext(by: number): Marker {
    const { markers } = this.map;
    const beat = this.selectedBeat.value ?? -1;
    const passed = countWhile(markers, (marker) =>
      by > 0 ? marker.beat <= beat : marker.beat < beat,
    );
    const marker = itemAt(markers, clamp(by > 0 ? passed : passed - 1, 0, markers.length - 1));
    this.selectedBeat.value = marker.beat;
    return marker;
  }

  async add(beat: number, bpm: number, shape: string): Promise<void> {
    if (await this.daemon.ask({ map_add: { beat, bpm, shape } })) this.selectedBeat.value = beat;
  }

  async change(marker: Marker, edit: Partial<Marker>): Promise<void> {
    const after = { ...marker, ...edit };
    const accepted = await this.daemon.ask(changeOf(marker, after));
    if (accepted && this.selectedBeat.value === marker.beat) this.selectedBeat.value = after.beat;
  }

  shiftSelected(beats: number, bpm: number): void {
    this.lastEdit = this.lastEdit.then(() => {
      const marker = this.selected;
      if (!marker) return;
      return this.change(marker, {
        beat: marker.beat && marker.beat + beats,
        bpm: marker.bpm + bpm,
      });
    });
  }

  remove(marker: Marker | undefined): void {
    if (marker) this.daemon.send({ map_remove: { beat: marker.beat } });
  }

  /** Shows each step at once, while the daemon catches up. */
  drag(marker: Marker, editAt: (touch: Touch) => Partial<Marker>): Drag {
    const base = this.map;
    const gesture = new Gesture(this.daemon, marker, changeOf);
    let shown = marker;
    const moveTo = (next: Marker) => {
      shown = next;
      this.draft.value = { base, map: base.withMarker(marker, next) };
      this.selectedBeat.value = next.beat;
      gesture.moveTo(next);
    };
    const settle = async () => {
      const { beat } = await gesture.finish();
      if (this.draft.value?.base !== base) return;
      this.draft.value = undefined;
      this.selectedBeat.value = beat;
    };
    return {
      move: (touch) => moveTo({ ...shown, ...editAt(touch) }),
      end: (kept) => {
        if (!kept) moveTo(marker);
        void settle();
      },
    };
  }
}
