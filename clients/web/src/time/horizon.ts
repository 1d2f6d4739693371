import type { Horizon, Horizon_Piece } from "#schema/tactus";
import { milliseconds } from "./clock";
import { DEFAULT_BPM, lastWhile, SECONDS_PER_MINUTE } from "./numbers";

export interface Position {
  beat: number;
  bpm: number;
  playing: boolean;
}

export const AT_REST: Position = { beat: 0, bpm: DEFAULT_BPM, playing: false };

/** After `end` the piece goes on in a straight line, and before its start it runs back in one. */
function onPiece(piece: Horizon_Piece, time: number, end: number): Position {
  const { beat, c1, c2, c3 } = piece;
  if (c1 <= 0) return { beat, bpm: piece.bpm, playing: false };
  const elapsed = (time - milliseconds(piece.start_ns)) / 1000;
  const t = Math.max(0, elapsed - Math.max(0, time - end) / 1000);
  const slope = c1 + t * (2 * c2 + t * 3 * c3);
  return {
    beat: beat + t * (c1 + t * (c2 + t * c3)) + (elapsed - t) * slope,
    bpm: slope * SECONDS_PER_MINUTE,
    playing: true,
  };
}

/** Where the transport is at a time in milliseconds on the daemon's clock. */
export function positionAt({ pieces, end_ns, loop }: Horizon, time: number): Position {
  if (pieces.length === 0) return AT_REST;
  const end = milliseconds(end_ns);
  const piece = lastWhile(pieces, (each) => milliseconds(each.start_ns) <= time);
  const position = onPiece(piece, time, end);
  if (loop && position.playing && time >= end && position.beat >= loop.end) {
    position.beat = loop.start + ((position.beat - loop.start) % (loop.end - loop.start));
  }
  return position;
}
