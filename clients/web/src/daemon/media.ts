// The daemon's HTTP routes for sound files. A failure is shown to the user, and gives nothing.

import type { Reply } from "#schema/tactus";
import type { Daemon } from "./daemon";
import { Waveform } from "./waveform";

export interface Listing {
  files: string[];
  upload_limit_bytes: number;
}

export interface Transient {
  seconds: number;
  strength: number;
}

type Query = Record<string, string>;

async function call<Value>(
  daemon: Daemon,
  route: string,
  query: Query,
  read: (response: Response) => Promise<Value>,
  init: RequestInit = {},
): Promise<Value | undefined> {
  // A header holds bytes, and the daemon expects the token's in UTF-8.
  const token = String.fromCharCode(...new TextEncoder().encode(daemon.token));
  try {
    const response = await fetch(`api/${route}?${new URLSearchParams(query).toString()}`, {
      ...init,
      headers: token ? { Authorization: `Bearer ${token}` } : {},
    });
    if (response.ok) return await read(response);
    const { refusal } = (await response.json()) as Reply;
    daemon.notices.show("refusal", refusal?.text ?? response.statusText);
  } catch {
    if (!init.signal?.aborted) daemon.notices.show("refusal", "The daemon did not answer.");
  }
  return undefined;
}

const json = <Value>(response: Response) => response.json() as Promise<Value>;

export function listMedia(daemon: Daemon) {
  return call(daemon, "media", {}, json<Listing>);
}

/** Gives the name that the file got, which is not its own if that was taken. */
export async function upload(daemon: Daemon, file: File): Promise<string | undefined> {
  const init = { method: "POST", body: file };
  return (await call(daemon, "media", { name: file.name }, json<{ file: string }>, init))?.file;
}

export function fetchWaveform(daemon: Daemon, clip: string, signal: AbortSignal) {
  const read = async (response: Response) => new Waveform(await response.arrayBuffer());
  return call(daemon, "waveform", { clip }, read, { signal });
}

export async function fetchTransients(daemon: Daemon, clip: string, signal: AbortSignal) {
  const read = json<{ transients: Transient[] }>;
  return (await call(daemon, "transients", { clip }, read, { signal }))?.transients;
}

export function fetchAudition(daemon: Daemon, query: Query, signal: AbortSignal) {
  return call(daemon, "audition", query, (response) => response.blob(), { signal });
}
