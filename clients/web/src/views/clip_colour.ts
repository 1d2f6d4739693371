import type { Clip } from "../daemon/song";

/** Each hue falls in the widest gap that the earlier ones leave. */
const GOLDEN_ANGLE = 137.508;
const FIRST_HUE = 195;

/** By the order of names, so that every browser shows the same. */
export function clipColour(clips: readonly Clip[], name: string): string {
  const place = clips.filter((clip) => clip.name < name).length;
  return `hsl(${(FIRST_HUE + place * GOLDEN_ANGLE) % 360} 72% 66%)`;
}
