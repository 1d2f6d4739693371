/** Outlines on a grid of 24. */
const PATHS = {
  play: "M8 5v14l11-7z",
  stop: "M7 7h10v10H7z",
  start: "M6 6v12M18 6v12l-9-6z",
  loop: "M4 12v-1a4 4 0 0 1 4-4h11l-3-3m4 8v1a4 4 0 0 1-4 4H5l3 3",
  undo: "M9 5 4 10l5 5M4 10h10a5 5 0 0 1 0 10h-3",
  redo: "m15 5 5 5-5 5m5-5H10a5 5 0 0 0 0 10h3",
  plus: "M12 6v12M6 12h12",
  minus: "M6 12h12",
  cross: "m7 7 10 10M17 7 7 17",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
