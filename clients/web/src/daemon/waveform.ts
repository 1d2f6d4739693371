import { itemAt } from "../time/numbers";

// The header is five little-endian 32-bit numbers. Signed bytes follow, a low and a high in turn.
const RATE_OFFSET = 8;
const FRAMES_PER_PAIR_OFFSET = 12;
const HEADER_BYTES = 20;
const FULL_SCALE = 128;

function halved(pairs: Int8Array): Int8Array {
  const result = new Int8Array(2 * Math.ceil(pairs.length / 4));
  for (let index = 0; index < result.length; index += 2) {
    result[index] = Math.min(pairs[2 * index] ?? 0, pairs[2 * index + 2] ?? 0);
    result[index + 1] = Math.max(pairs[2 * index + 1] ?? 0, pairs[2 * index + 3] ?? 0);
  }
  return result;
}

/** A clip's outline at every zoom, so that a pixel costs the same however much it covers. */
export class Waveform {
  private readonly secondsPerPair: number;
  /** Each has half the detail of the one before. */
  private readonly levels: Int8Array[] = [];

  constructor(bytes: ArrayBuffer) {
    const header = new DataView(bytes);
    this.secondsPerPair =
      header.getInt32(FRAMES_PER_PAIR_OFFSET, true) / header.getInt32(RATE_OFFSET, true);
    let pairs: Int8Array = new Int8Array(bytes, HEADER_BYTES);
    for (; pairs.length > 2; pairs = halved(pairs)) this.levels.push(pairs);
    this.levels.push(pairs);
  }

  /** The lowest and highest sample over some seconds, from -1 to 1. */
  extremes(from: number, to: number): [number, number] {
    const wanted = Math.floor(Math.log2((to - from) / this.secondsPerPair)) - 1;
    const level = Math.max(0, Math.min(wanted, this.levels.length - 1));
    const pairs = itemAt(this.levels, level);
    const width = this.secondsPerPair * 2 ** level;
    const last = Math.min(to / width, pairs.length / 2);
    let [low, high] = [0, 0];
    for (let pair = Math.max(0, Math.floor(from / width)); pair < last; pair++) {
      low = Math.min(low, itemAt(pairs, 2 * pair));
      high = Math.max(high, itemAt(pairs, 2 * pair + 1));
    }
    return [low / FULL_SCALE, high / FULL_SCALE];
  }
}
