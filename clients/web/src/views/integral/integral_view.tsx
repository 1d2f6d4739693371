import type { ComponentChildren } from "preact";
import { useMemo } from "preact/hooks";
import { Area } from "../../time/area";
import { useDaemon } from "../../ui/context";
import { Button, Setting, Switch } from "../../ui/controls";
import { short } from "../../ui/format";
import { PeriodChart, TimeChart } from "./integral_charts";
import { Lesson, SOURCES } from "./lesson";

const DIGITS = 6;

interface SideProps {
  title: string;
  formula: string;
  name: string;
  seconds: number;
  children: ComponentChildren;
}

function Side({ title, formula, name, seconds, children }: SideProps) {
  return (
    <section class="side">
      <div class="heading">
        <div>
          <h2>{title}</h2>
          <p class="hint">{formula}</p>
        </div>
        <output aria-label={name}>{seconds.toFixed(DIGITS)} s</output>
      </div>
      {children}
    </section>
  );
}

export function IntegralView() {
  const daemon = useDaemon();
  const lesson = useMemo(() => new Lesson(daemon), []);
  const { map, cursor } = lesson;
  const area = useMemo(() => new Area(map), [map]);
  const pin = lesson.pinAt(cursor);
  const unpin = () => lesson.unpin(cursor);
  return (
    <>
      <div class="toolbar">
        <div class="captioned">
          <span>Examples leave the song alone</span>
          <Switch
            label="Map"
            options={SOURCES}
            value={lesson.source.value}
            onChoose={(source) => lesson.choose(source)}
          />
        </div>
        <p class="hint">
          Drag a dot on the right to pin that beat to a time. Other pins stay, and later beats
          shift.
        </p>
        <div class="row">
          <Setting
            caption="Cursor β"
            label="Cursor"
            value={cursor}
            onEnter={(beat) => (lesson.cursor = beat)}
          />
          <Setting
            caption="Pinned at"
            value={pin?.seconds}
            placeholder="free"
            disabled={!lesson.mayPin}
            onEnter={(seconds) => void lesson.pin({ beat: cursor, seconds })}
            onClear={unpin}
          />
          <Button label="Unpin" disabled={!pin || !lesson.mayPin} onPress={unpin} />
        </div>
      </div>
      <div class="sides">
        <Side
          title="The area under 60 / BPM"
          formula={`Summed strip by strip, from beat 0 to ${short(cursor)}`}
          name="Area"
          seconds={area.upTo(cursor)}
        >
          <PeriodChart lesson={lesson} />
        </Side>
        <Side
          title="is the height of t(β)"
          formula={`The song second at beat ${short(cursor)}`}
          name="Height"
          seconds={map.secondsAt(cursor)}
        >
          <TimeChart lesson={lesson} />
        </Side>
      </div>
    </>
  );
}
