// The page's copy of the song, and how the daemon's changes apply to it.

import type * as pb from "#schema/song";
import { MeterMap } from "../time/meter_map";
import { DEFAULT_BPM, replaced } from "../time/numbers";
import { TempoMap } from "../time/tempo_map";

export type Clip = Omit<pb.Clip, "warp"> & { warp: pb.Warp };

export interface Song {
  map: TempoMap;
  meters: MeterMap;
  clips: readonly Clip[];
  decks: readonly pb.Deck[];
  strokes: readonly pb.Stroke[];
  canvas: pb.Canvas;
  clicking: boolean;
  lead: string;
}

const NO_WARP: pb.Warp = { markers: [] };

export function songFrom(song: Partial<pb.Song> = {}): Song {
  return {
    map: TempoMap.from(song.map ?? { initial_bpm: DEFAULT_BPM, markers: [], pins: [] }),
    meters: new MeterMap(song.meters ?? []),
    clips: song.clips?.map((clip) => ({ ...clip, warp: clip.warp ?? NO_WARP })) ?? [],
    decks: song.decks ?? [],
    strokes: song.strokes ?? [],
    canvas: song.canvas ?? { loop: 1, scale: "linear", q: 1, semitones: 0, mode: "", voices: 0 },
    clicking: song.click?.on ?? false,
    lead: song.lead ?? "",
  };
}

/** A list with one item added, changed in its place, or removed. */
function withItem<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  before: Item | undefined,
  after: Item | undefined,
): readonly Item[] {
  if (!before) return after ? [...items, after] : items;
  return items.flatMap((item) => (nameOf(item) === nameOf(before) ? (after ?? []) : item));
}

function withClip(song: Song, name: string, edit: (clip: Clip) => Partial<Clip>): Partial<Song> {
  return {
    clips: song.clips.map((clip) => (clip.name === name ? { ...clip, ...edit(clip) } : clip)),
  };
}

function withClipEntry(song: Song, { before, after }: pb.Change_OfClip): Partial<Song> {
  if (!after) return { clips: song.clips.filter((clip) => clip.name !== before?.name) };
  if (before) return withClip(song, after.name, () => ({ file: after.file }));
  const blank = { warp: NO_WARP, stiffness: undefined, solved: undefined };
  return { clips: [...song.clips, { ...after, ...blank }] };
}

export function withWarpMarker(warp: pb.Warp, before?: pb.Pin, after?: pb.Pin): pb.Warp {
  return { ...warp, markers: replaced(warp.markers, (pin) => pin.beat, before, after) };
}

function clipChange(song: Song, change: pb.Change): Partial<Song> | undefined {
  const { clip, warp_marker: marker, warp, stiffness } = change;
  if (clip) return withClipEntry(song, clip);
  if (marker) {
    return withClip(song, marker.clip, (old) => ({
      warp: withWarpMarker(old.warp, marker.before, marker.after),
    }));
  }
  if (warp) return withClip(song, warp.clip, () => ({ warp: warp.warp ?? NO_WARP }));
  if (!stiffness) return undefined;
  return withClip(song, stiffness.clip, () => ({
    stiffness: stiffness.stiffness,
    solved: stiffness.solved,
  }));
}

function timeChange(song: Song, change: pb.Change): Partial<Song> | undefined {
  const { marker, pin, map, meter, meters } = change;
  if (marker) return { map: song.map.withMarker(marker.before?.marker, marker.after?.marker) };
  if (pin) return { map: song.map.withPin(pin.before, pin.after) };
  if (map) return { map: TempoMap.from(map) };
  if (meters) return { meters: new MeterMap(meters.meters) };
  if (!meter) return undefined;
  const barOf = ({ bar }: pb.Meter) => Number(bar);
  return { meters: new MeterMap(replaced(song.meters.meters, barOf, meter.before, meter.after)) };
}

function soundChange(song: Song, change: pb.Change): Partial<Song> | undefined {
  const { deck, stroke, canvas, click, lead } = change;
  if (deck) return { decks: withItem(song.decks, ({ name }) => name, deck.before, deck.after) };
  if (stroke)
    return { strokes: withItem(song.strokes, ({ id }) => id, stroke.before, stroke.after) };
  if (canvas) return { canvas };
  if (click) return { clicking: click.on };
  return lead && { lead: lead.deck };
}

/** Kinds of change that the page does not know are passed over. */
export function patched(song: Song, change: pb.Change): Song {
  const edit = timeChange(song, change) ?? clipChange(song, change) ?? soundChange(song, change);
  return edit ? { ...song, ...edit } : song;
}
