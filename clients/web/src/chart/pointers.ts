// Turns mouse, pen and touch into taps, drags, pans and pinches.

import type { Box } from "./pen";
import { distance, type Point } from "./scale";
import type { Viewport } from "./viewport";

const SLOP = 4;
const DOUBLE_TAP_MS = 400;
const DOUBLE_TAP_REACH = 24;
const MOUSE_REACH = 12;
const FINGER_REACH = 24;

export interface Touch extends Point {
  /** How many pixels away it can take hold of something. */
  reach: number;
  /** Alt is held: do not snap. */
  free: boolean;
}

export interface Drag {
  move(to: Touch): void;
  /** `kept` is false if the browser, or a second finger, took the drag away. */
  end(kept: boolean): void;
}

export interface Handlers {
  box: Box;
  viewport?: Viewport;
  /** What a drag from here does. With no answer, it pans. */
  grab?(at: Touch): Drag | undefined;
  tap?(at: Touch): void;
  doubleTap?(at: Touch): void;
  /** Gives the CSS cursor. */
  hover?(at: Touch): string | undefined;
}

export class Pointers {
  private readonly down = new Map<number, Touch>();
  /** Where the press began, until it turns out to be more than a tap. */
  private press: Touch | undefined;
  private drag: Drag | undefined;
  private lastTap: { at: Point; time: number } | undefined;

  constructor(public handlers: Handlers) {}

  readonly onPointerDown = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    this.down.set(event.pointerId, touchOf(event));
    this.press = this.down.size === 1 ? touchOf(event) : undefined;
    this.endDrag(false);
  };

  readonly onPointerMove = (event: PointerEvent): void => {
    const at = touchOf(event);
    const from = this.down.get(event.pointerId);
    if (!from) {
      (event.currentTarget as HTMLElement).style.cursor = this.handlers.hover?.(at) ?? "";
      return;
    }
    if (this.press) {
      if (distance(this.press, at) < SLOP) return;
      this.drag = this.handlers.grab?.(this.press);
      this.press = undefined;
    }
    this.down.set(event.pointerId, at);
    if (this.drag) this.drag.move(at);
    else this.navigate(from, at);
  };

  readonly onPointerUp = (event: PointerEvent): void => {
    if (!this.down.delete(event.pointerId)) return;
    const kept = event.type === "pointerup";
    if (this.press && kept) this.tap(this.press, event.timeStamp);
    this.press = undefined;
    this.endDrag(kept);
  };

  readonly onWheel = (event: WheelEvent): void => {
    const PIXELS_TO_DOUBLE = 300;
    const { viewport, box } = this.handlers;
    if (!viewport) return;
    event.preventDefault();
    const { deltaX, deltaY } = event;
    if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) {
      viewport.pan((deltaX || deltaY) / box.width);
    } else {
      viewport.zoom(2 ** (-deltaY / PIXELS_TO_DOUBLE), (event.offsetX - box.left) / box.width);
    }
  };

  /** One finger pans. With two, each in turn pulls the picture while the other holds it still. */
  private navigate(from: Touch, to: Touch): void {
    const { viewport, box } = this.handlers;
    const other = [...this.down.values()].find((touch) => touch !== to);
    if (!other) {
      viewport?.pan((from.x - to.x) / box.width);
      return;
    }
    const span = ({ x }: Point) => Math.max(FINGER_REACH, Math.abs(x - other.x));
    viewport?.zoom(span(to) / span(from), (other.x - box.left) / box.width);
  }

  private tap(at: Touch, time: number): void {
    const last = this.lastTap;
    const second =
      last && time - last.time < DOUBLE_TAP_MS && distance(last.at, at) < DOUBLE_TAP_REACH;
    this.lastTap = second ? undefined : { at, time };
    if (second && this.handlers.doubleTap) this.handlers.doubleTap(at);
    else this.handlers.tap?.(at);
  }

  private endDrag(kept: boolean): void {
    this.drag?.end(kept);
    this.drag = undefined;
  }
}

function touchOf(event: PointerEvent): Touch {
  const { left, top } = (event.currentTarget as Element).getBoundingClientRect();
  const reach = event.pointerType === "touch" ? FINGER_REACH : MOUSE_REACH;
  return { x: event.clientX - left, y: event.clientY - top, reach, free: event.altKey };
}
