import { useLayoutEffect, useMemo } from "preact/hooks";
import { ZoomButtons } from "../../chart/chart";
import { Viewport } from "../../chart/viewport";
import type { Clip } from "../../daemon/song";
import { useDaemon } from "../../ui/context";
import { Button, Editing, Empty } from "../../ui/controls";
import { ClipChart } from "./clip_chart";
import { ClipEditor } from "./clip_editor";
import { ClipList } from "./clip_list";
import { DeckPanel } from "./deck_panel";
import type { Library } from "./library";
import { StiffnessPanel } from "./stiffness_panel";
import { WarpPanel } from "./warp_panel";

function OpenClip({ clip }: { clip: Clip }) {
  const daemon = useDaemon();
  const { name, file } = clip;
  const editor = useMemo(() => new ClipEditor(daemon, name), []);
  const viewport = useMemo(() => new Viewport(), []);
  const live = daemon.link.value === "live";
  // Before the first paint, so that the daemon reads the file meanwhile.
  useLayoutEffect(() => {
    const fetching = new AbortController();
    if (!file) editor.waveform.value = undefined;
    else if (live) void editor.fetchSound(fetching.signal);
    return () => fetching.abort();
  }, [file?.hash, live]);
  return (
    <div class="open-clip" aria-busy={file !== undefined && !editor.waveform.value}>
      <div class="toolbar">
        <h2>{name}</h2>
        <p class="hint">
          Double-tap the sound to add a warp marker, and drag it onto a hit. Drag across the
          stiffness lane to paint.
        </p>
        <ZoomButtons viewport={viewport} />
        <Editing>
          <Button label="Remove clip" onPress={() => daemon.send({ clip_remove: { name } })} />
        </Editing>
      </div>
      <ClipChart editor={editor} clip={clip} viewport={viewport} />
      <div class="panels">
        <WarpPanel editor={editor} clip={clip} />
        <StiffnessPanel editor={editor} clip={clip} />
        <DeckPanel editor={editor} clip={clip} />
      </div>
    </div>
  );
}

export function ClipsView({ library }: { library: Library }) {
  const { clips } = useDaemon().song.value;
  const clip = clips.find(({ name }) => name === library.selected.value) ?? clips[0];
  return (
    <>
      <ClipList library={library} current={clip?.name} />
      {clip ? (
        <OpenClip key={clip.name} clip={clip} />
      ) : (
        <Empty title="No clips yet">
          Add one from the media folder, or drop a sound file on this page.
        </Empty>
      )}
    </>
  );
}
