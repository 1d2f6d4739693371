import type { Stroke } from "#schema/song";
import { signal } from "@preact/signals";
import type { Drag, Touch } from "../../chart/pointers";
import type { Point } from "../../chart/scale";
import { type Daemon, randomId } from "../../daemon/daemon";
import { Gesture } from "../../daemon/gesture";
import { boundedShift, extended, onCanvas } from "./geometry";

export const TOOLS = ["Draw", "Move", "Erase"] as const;

type PlaceOf = (touch: Touch) => Point;

export class StrokeEditor {
  readonly tool = signal<(typeof TOOLS)[number]>("Draw");
  readonly chosenClip = signal("");
  readonly selectedId = signal("");
  /** The stroke under the user's hand. It stands in for the daemon's, if there is one. */
  private readonly draft = signal<Stroke | undefined>(undefined);

  constructor(readonly daemon: Daemon) {}

  get strokes(): readonly Stroke[] {
    const draft = this.draft.value;
    const { strokes } = this.daemon.song.value;
    return draft ? [...strokes.filter(({ id }) => id !== draft.id), draft] : strokes;
  }
  get selected(): Stroke | undefined {
    return this.strokes.find(({ id }) => id === this.selectedId.value);
  }
  /** The clip that new strokes play. */
  get clip(): string | undefined {
    const { clips } = this.daemon.song.value;
    const chosen = clips.find(({ name }) => name === this.chosenClip.value);
    return (chosen ?? clips.find(({ file }) => file) ?? clips[0])?.name;
  }

  selectNext(by: number): void {
    const { strokes } = this;
    const index = strokes.findIndex(({ id }) => id === this.selectedId.value);
    this.selectedId.value = strokes.at((index + by) % strokes.length)?.id ?? "";
  }

  async add(points: readonly Point[], id = randomId()): Promise<void> {
    const { clip } = this;
    if (clip === undefined) return;
    const stroke_add = { id, clip, points: points.flatMap(({ x, y }) => [x, y]) };
    if (await this.daemon.ask({ stroke_add })) this.selectedId.value = id;
  }

  shiftSelected(by: Point): void {
    const stroke = this.selected;
    if (!stroke) return;
    const { x: dx, y: dy } = boundedShift(stroke.points, by);
    this.daemon.send({ stroke_move: { id: stroke.id, dx, dy } });
  }

  remove(stroke: Stroke | undefined): void {
    if (stroke) this.daemon.send({ stroke_remove: { id: stroke.id } });
  }

  draw(from: Touch, placeOf: PlaceOf): Drag {
    const id = randomId();
    let points = [onCanvas(placeOf(from))];
    return {
      move: (touch) => {
        points = extended(points, onCanvas(placeOf(touch)));
        this.draft.value = { id, clip: this.clip ?? "", points };
      },
      end: (kept) => void this.dropDraft(id, kept ? this.add(points, id) : undefined),
    };
  }

  move(stroke: Stroke, from: Touch, placeOf: PlaceOf): Drag {
    const { id } = stroke;
    const [origin, unmoved] = [placeOf(from), { x: 0, y: 0 }];
    const gesture = new Gesture(this.daemon, unmoved, (was, now) => ({
      stroke_move: { id, dx: now.x - was.x, dy: now.y - was.y },
    }));
    this.selectedId.value = id;
    return {
      move: (touch) => {
        const { x, y } = placeOf(touch);
        const shift = boundedShift(stroke.points, { x: x - origin.x, y: y - origin.y });
        const points = stroke.points.map((point) => ({
          x: point.x + shift.x,
          y: point.y + shift.y,
        }));
        this.draft.value = { ...stroke, points };
        gesture.moveTo(shift);
      },
      end: (kept) => {
        if (!kept) gesture.moveTo(unmoved);
        void this.dropDraft(id, gesture.finish());
      },
    };
  }

  /** Erases each stroke that the drag crosses, as one undo step. */
  sweep(from: Touch, strokeAt: (touch: Touch) => Stroke | undefined): Drag {
    const gesture = { id: randomId() };
    const erased = new Set<string>();
    const erase = (touch: Touch) => {
      const id = strokeAt(touch)?.id;
      if (id === undefined || erased.has(id)) return;
      erased.add(id);
      this.daemon.send({ gesture }, { stroke_remove: { id } });
    };
    erase(from);
    return { move: erase, end: () => undefined };
  }

  private async dropDraft(id: string, sent: Promise<unknown> | undefined): Promise<void> {
    await sent;
    if (this.draft.value?.id === id) this.draft.value = undefined;
  }
}
