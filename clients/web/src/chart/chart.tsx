import { useSignal } from "@preact/signals";
import type { ComponentChildren, RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { roundTo } from "../time/numbers";
import { Button } from "../ui/controls";
import { type Keys, pressKey } from "../ui/keys";
import { Box, Pen } from "./pen";
import { type Handlers, Pointers } from "./pointers";
import type { Viewport } from "./viewport";

const ZOOM_STEP = 1.5;
const PAN_STEP = 0.25;
const NEEDLE_STEP = 0.25;

export interface Margins {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A chart's place on the page, which its owner needs in order to make its scales. */
export interface Frame {
  element: RefObject<HTMLDivElement>;
  width: number;
  height: number;
  box: Box;
}

export function useFrame({ left, top, right, bottom }: Margins): Frame {
  const element = useRef<HTMLDivElement>(null);
  const size = useSignal({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const { current } = element;
    if (!current) return;
    const measure = () =>
      (size.value = { width: current.clientWidth, height: current.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(current);
    measure();
    return () => observer.disconnect();
  }, []);
  const { width, height } = size.value;
  const box = new Box(
    left,
    top,
    Math.max(left + 1, width - right),
    Math.max(top + 1, height - bottom),
  );
  return { element, width, height, box };
}

interface ChartProps extends Omit<Handlers, "box"> {
  label: string;
  frame: Frame;
  draw: (pen: Pen) => void;
  keys?: Keys;
  children?: ComponentChildren;
}

function paint(canvas: HTMLCanvasElement, { width, height }: Frame, draw: (pen: Pen) => void) {
  const context = canvas.getContext("2d");
  if (!context || width === 0) return;
  const ratio = window.devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    [canvas.width, canvas.height] = [across, down];
  }
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  draw(new Pen(context));
}

function viewportKeys(viewport: Viewport): Keys {
  return {
    "+": () => viewport.zoom(ZOOM_STEP),
    "=": () => viewport.zoom(ZOOM_STEP),
    "-": () => viewport.zoom(1 / ZOOM_STEP),
    "0": () => viewport.fit(),
    PageUp: () => viewport.pan(-PAN_STEP),
    PageDown: () => viewport.pan(PAN_STEP),
  };
}

/** A canvas that is drawn again, at most once a frame, whenever its owner renders. */
export function Chart({ label, frame, draw, keys, children, ...handlers }: ChartProps) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pointers = useMemo(() => new Pointers({ box: frame.box }), []);
  pointers.handlers = { box: frame.box, ...handlers };
  useLayoutEffect(() => {
    const request = requestAnimationFrame(() => {
      if (canvas.current) paint(canvas.current, frame, draw);
    });
    return () => cancelAnimationFrame(request);
  });
  const allKeys = { ...(handlers.viewport && viewportKeys(handlers.viewport)), ...keys };
  return (
    <div class="chart" ref={frame.element}>
      <canvas
        ref={canvas}
        role="application"
        aria-label={label}
        tabIndex={0}
        onKeyDown={(event) => pressKey(allKeys, event)}
        onPointerDown={pointers.onPointerDown}
        onPointerMove={pointers.onPointerMove}
        onPointerUp={pointers.onPointerUp}
        onPointerCancel={pointers.onPointerUp}
        onWheel={pointers.onWheel}
      />
      {children}
    </div>
  );
}

/** A line that moves over a chart without the chart being drawn again. `x` may read signals. */
export function Needle({ box, x, kind = "playhead" }: NeedleProps) {
  const pixel = x();
  if (pixel === undefined || pixel < box.left - 1 || pixel > box.right + 1) return null;
  // A step too small to see would still cost a whole frame.
  const transform = `translate(${roundTo(pixel, NEEDLE_STEP)}px, ${box.top}px)`;
  return <div class={`needle ${kind}`} style={{ transform, height: `${box.height}px` }} />;
}

interface NeedleProps {
  box: Box;
  x: () => number | undefined;
  kind?: "playhead" | "audition";
}

export function ZoomButtons({ viewport }: { viewport: Viewport }) {
  return (
    <div class="joined">
      <Button label="Zoom out" icon="minus" onPress={() => viewport.zoom(1 / ZOOM_STEP)} />
      <Button label="Fit" onPress={() => viewport.fit()} />
      <Button label="Zoom in" icon="plus" onPress={() => viewport.zoom(ZOOM_STEP)} />
    </div>
  );
}
