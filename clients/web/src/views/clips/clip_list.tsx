import { useEffect, useRef } from "preact/hooks";
import { useDaemon } from "../../ui/context";
import { Button, Editing, Panel } from "../../ui/controls";
import { clockTime } from "../../ui/format";
import { clipColour } from "../clip_colour";
import type { Library } from "./library";

function AddClip({ library }: { library: Library }) {
  const picker = useRef<HTMLInputElement>(null);
  const mayEdit = useDaemon().mayEdit.value;
  useEffect(() => {
    if (mayEdit) void library.refresh();
  }, [mayEdit]);
  return (
    <Editing class="adding">
      <select
        aria-label="Add from the media folder"
        onFocus={() => void library.refresh()}
        onChange={({ currentTarget }) => {
          void library.load(currentTarget.value);
          currentTarget.selectedIndex = 0;
        }}
      >
        <option value="">Add from media…</option>
        {library.listing.value?.files.map((file) => (
          <option key={file} value={file}>
            {file}
          </option>
        ))}
      </select>
      <Button label="Upload a file" onPress={() => picker.current?.click()} />
      <input
        ref={picker}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          void library.upload([...(currentTarget.files ?? [])]);
          currentTarget.value = "";
        }}
      />
      <p class="hint">{library.busy}</p>
    </Editing>
  );
}

export function ClipList({ library, current }: { library: Library; current: string | undefined }) {
  const { clips } = useDaemon().song.value;
  return (
    <Panel title="Clips" class="clip-list">
      <div class="chips">
        {clips.map(({ name, file }) => (
          <button
            key={name}
            aria-pressed={name === current}
            onClick={() => (library.selected.value = name)}
          >
            <i style={{ background: clipColour(clips, name) }} />
            <span>{name}</span>
            <small>{file ? clockTime(file.seconds, 1) : "no file"}</small>
          </button>
        ))}
      </div>
      <AddClip library={library} />
    </Panel>
  );
}
