/** Actions by key name, such as "n", "Delete", "Shift+ArrowLeft" or "Ctrl+z". Ctrl is ⌘ too. */
export type Keys = Partial<Record<string, () => void>>;

function nameOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  // Shift is already part of a sign such as "+".
  const shifted = shiftKey && /^[a-z]/i.test(key);
  const held = [(ctrlKey || metaKey) && "Ctrl+", altKey && "Alt+", shifted && "Shift+"];
  return held.filter(Boolean).join("") + (key.length === 1 ? key.toLowerCase() : key);
}

export function pressKey(keys: Keys, event: KeyboardEvent): void {
  const action = keys[nameOf(event)];
  if (!action || event.defaultPrevented) return;
  event.preventDefault();
  action();
}

/** The arrows, as steps right and up. Shift makes them fine. */
export function arrowKeys(move: (right: number, up: number) => void): Keys {
  const FINE = 1 / 4;
  const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const keys: Keys = {};
  for (const [name, [right = 0, up = 0]] of Object.entries(arrows)) {
    keys[name] = () => move(right, up);
    keys[`Shift+${name}`] = () => move(FINE * right, FINE * up);
  }
  return keys;
}

/** Choosing the next and previous item of a chart, and deleting the chosen one. */
export function itemKeys(step: (by: number) => void, remove: () => void): Keys {
  return { n: () => step(1), p: () => step(-1), Delete: remove, Backspace: remove };
}
