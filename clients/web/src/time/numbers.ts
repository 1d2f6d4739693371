export const SECONDS_PER_MINUTE = 60;
export const DEFAULT_BPM = 120;
export const MIN_BPM = 1;
export const MAX_BPM = 999;

export function clamp(value: number, least: number, greatest: number): number {
  return Math.min(Math.max(value, least), greatest);
}

/** The nearest multiple of `step`, free of binary dust such as 0.30000000000000004. */
export function roundTo(value: number, step: number): number {
  return Number((Math.round(value / step) * step).toPrecision(15));
}

/** The item at an index that is known to exist. */
export function itemAt<Item>(items: ArrayLike<Item>, index: number): Item {
  const item = items[index];
  if (item === undefined) throw new RangeError(`no item ${index} among ${items.length}`);
  return item;
}

/** How many items pass a test that holds for the first few and for no others. */
export function countWhile<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last item that passes such a test, or else the first item. */
export function lastWhile<Item>(items: readonly Item[], test: (item: Item) => boolean): Item {
  return itemAt(items, Math.max(0, countWhile(items, test) - 1));
}

/** The index of the item at exactly this beat, in a sorted list. */
export function indexOfBeat(items: readonly { beat: number }[], beat: number): number | undefined {
  const index = countWhile(items, (item) => item.beat < beat);
  return items[index]?.beat === beat ? index : undefined;
}

/** A sorted list with one item taken out, one put in, or both. */
export function replaced<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => number,
  before: Item | undefined,
  after: Item | undefined,
): Item[] {
  const result = items.slice();
  const placeOf = (sought: Item) => countWhile(result, (item) => keyOf(item) < keyOf(sought));
  if (before) result.splice(placeOf(before), 1);
  if (after) result.splice(placeOf(after), 0, after);
  return result;
}
