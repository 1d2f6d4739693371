// Drawing on a chart, in CSS pixels.

import type { Point, Range } from "./scale";

export const COLOUR = {
  ground: "#12161c",
  plate: "#2a323e",
  faint: "#c8dcff14",
  grid: "#c8dcff30",
  label: "#8e9aab",
  text: "#e8edf4",
  tempo: "#f2b655",
  time: "#5fc9e8",
  wave: "#426d94",
  stiffness: "#b99af5",
  stretch: "#6fd7a4",
  wrong: "#ff7b72",
};

/** The same colour, mostly see-through. */
export const wash = (colour: string) => `${colour}26`;

export const FONT = "500 12px Inter, system-ui, sans-serif";
const DOT_RADIUS = 5;

/** The part of a chart inside its margins. */
export class Box {
  constructor(
    readonly left: number,
    readonly top: number,
    readonly right: number,
    readonly bottom: number,
  ) {}

  get across(): Range {
    return [this.left, this.right];
  }
  get upwards(): Range {
    return [this.bottom, this.top];
  }
  get width(): number {
    return this.right - this.left;
  }
  get height(): number {
    return this.bottom - this.top;
  }

  /** A band across this box. */
  band(top: number, bottom: number): Box {
    return new Box(this.left, top, this.right, bottom);
  }
  holds({ y }: Point): boolean {
    return y >= this.top && y <= this.bottom;
  }
}

export class Pen {
  private fillColour = "";

  constructor(private readonly context: CanvasRenderingContext2D) {
    context.font = FONT;
    context.textBaseline = "middle";
    context.lineJoin = context.lineCap = "round";
  }

  fill(left: number, top: number, right: number, bottom: number, colour: string): void {
    this.fillWith(colour);
    this.context.fillRect(left, top, right - left, bottom - top);
  }

  upright(x: number, { top, bottom }: Box, colour: string): void {
    this.fill(Math.floor(x), top, Math.floor(x) + 1, bottom, colour);
  }

  level(y: number, { left, right }: Box, colour: string): void {
    this.fill(left, Math.floor(y), right, Math.floor(y) + 1, colour);
  }

  text(text: string, x: number, y: number, colour: string, align: CanvasTextAlign = "left"): void {
    this.fillWith(colour);
    this.context.textAlign = align;
    this.context.fillText(text, x, y);
  }

  /** Text on a dark plate beside a point, on whichever side has room. */
  tag(text: string, { x, y }: Point, box: Box, colour = COLOUR.text): void {
    const [PADDING, HALF_HEIGHT, AWAY] = [7, 11, 14];
    const width = this.context.measureText(text).width + 2 * PADDING;
    const left = Math.max(box.left, x + AWAY + width > box.right ? x - AWAY - width : x + AWAY);
    const middle = Math.min(Math.max(y - AWAY, box.top + HALF_HEIGHT), box.bottom - HALF_HEIGHT);
    this.context.beginPath();
    this.context.roundRect(left, middle - HALF_HEIGHT, width, 2 * HALF_HEIGHT, DOT_RADIUS);
    this.fillWith(COLOUR.plate);
    this.context.fill();
    this.text(text, left + PADDING, middle, colour);
  }

  line(points: readonly Point[], colour: string, width = 2): void {
    this.trace(points);
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke();
  }

  /** Fills between a line and the height `base`. */
  shade(points: readonly Point[], base: number, colour: string): void {
    const [first, last] = [points[0], points.at(-1)];
    if (!first || !last) return;
    this.trace([{ x: first.x, y: base }, ...points, { x: last.x, y: base }]);
    this.fillWith(colour);
    this.context.fill();
  }

  dot({ x, y }: Point, colour: string, solid: boolean, radius = DOT_RADIUS): void {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.fillWith(solid ? colour : COLOUR.ground);
    this.context.strokeStyle = colour;
    this.context.lineWidth = 2;
    this.context.fill();
    this.context.stroke();
  }

  /** A triangle that points down at `tip`. */
  flag(tip: Point, size: number, colour: string): void {
    const y = tip.y - 1.5 * size;
    this.trace([tip, { x: tip.x - size, y }, { x: tip.x + size, y }]);
    this.fillWith(colour);
    this.context.fill();
  }

  within({ left, top, width, height }: Box, draw: () => void): void {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, width, height);
    this.context.clip();
    draw();
    this.context.restore();
    this.fillColour = "";
  }

  /** Setting a canvas's colour costs more than filling a column of pixels with it. */
  private fillWith(colour: string): void {
    if (colour !== this.fillColour) this.context.fillStyle = this.fillColour = colour;
  }

  private trace(points: readonly Point[]): void {
    this.context.beginPath();
    for (const { x, y } of points) this.context.lineTo(x, y);
  }
}
