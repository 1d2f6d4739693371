import { useMemo } from "preact/hooks";
import { useDaemon } from "../../ui/context";
import { Button, Captioned, Editing, Empty, Menu, Setting, Switch } from "../../ui/controls";
import { clipColour } from "../clip_colour";
import { MODES } from "../modes";
import { StrokeCanvas } from "./stroke_canvas";
import { StrokeEditor, TOOLS } from "./stroke_editor";

function CanvasSettings() {
  const daemon = useDaemon();
  const { loop, scale, q, semitones, mode } = daemon.song.value.canvas;
  const setQ = (to: number) => daemon.send({ stroke_q: { q: to } });
  const setSemitones = (to: number) => daemon.send({ stroke_semitones: { semitones: to } });
  return (
    <Editing>
      <Setting
        caption="Beats wide"
        value={loop}
        onEnter={(beats) => daemon.send({ stroke_loop: { beats } })}
      />
      <Captioned caption="Pitch scale">
        <Menu
          label="Pitch scale"
          options={["linear", "semitones"]}
          value={scale}
          onChoose={(to) => (to === "linear" ? setQ(q) : setSemitones(semitones))}
        />
      </Captioned>
      {scale === "linear" ? (
        <Setting caption="Lowest ×" value={q} onEnter={setQ} />
      ) : (
        <Setting caption="Each way" value={semitones} onEnter={setSemitones} />
      )}
      <Captioned caption="Mode">
        <Menu
          label="Mode"
          options={MODES}
          value={mode}
          onChoose={(to) => daemon.send({ stroke_mode: { mode: to } })}
        />
      </Captioned>
      <Button label="Erase all" onPress={() => daemon.send({ stroke_clear: {} })} />
    </Editing>
  );
}

export function StrokesView() {
  const daemon = useDaemon();
  const editor = useMemo(() => new StrokeEditor(daemon), []);
  const { clips } = daemon.song.value;
  const { clip, tool, chosenClip } = editor;
  if (clip === undefined) {
    return (
      <Empty title="Nothing to draw with">
        A stroke plays a clip. <a href="#clips">Add a clip</a> first.
      </Empty>
    );
  }
  return (
    <>
      <div class="toolbar">
        <Editing>
          <Switch
            label="Tool"
            options={TOOLS}
            value={tool.value}
            onChoose={(to) => (tool.value = to)}
          />
        </Editing>
        <div class="chips" role="group" aria-label="Clip to draw with">
          {clips.map(({ name }) => (
            <button
              key={name}
              aria-pressed={name === clip}
              onClick={() => (chosenClip.value = name)}
            >
              <i style={{ background: clipColour(clips, name) }} />
              <span>{name}</span>
            </button>
          ))}
        </div>
        <CanvasSettings />
      </div>
      <StrokeCanvas editor={editor} />
    </>
  );
}
