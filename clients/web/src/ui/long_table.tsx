import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { useDaemon } from "./context";

const ROW_HEIGHT = 40;
/** Enough to fill the tallest table, with one to spare at each end for the Tab key. */
const ROWS_MADE = 12;

interface LongTableProps {
  label: string;
  /** Sets the columns' widths. */
  class: string;
  headings: string[];
  count: number;
  selected?: number;
  onSelect?: (index: number) => void;
  cells: (index: number) => ComponentChildren[];
}

/** A table of any length, in which only the rows on show exist. */
export function LongTable(props: LongTableProps) {
  const { label, headings, count, selected, onSelect, cells } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const topRow = useSignal(0);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element || selected === undefined) return;
    const top = selected * ROW_HEIGHT;
    const lowest = top + ROW_HEIGHT - element.clientHeight;
    element.scrollTop = Math.min(top, Math.max(element.scrollTop, lowest));
  }, [selected]);

  const first = Math.max(0, Math.min(topRow.value - 1, count - ROWS_MADE));
  const rows = Array.from({ length: Math.min(ROWS_MADE, count) }, (_, row) => first + row);
  return (
    <div class={`table ${props.class}`} role="table" aria-label={label} aria-rowcount={count + 1}>
      <div role="row">
        {headings.map((heading) => (
          <span key={heading} role="columnheader">
            {heading}
          </span>
        ))}
      </div>
      <div
        class="scroller"
        ref={scroller}
        onScroll={({ currentTarget }) =>
          (topRow.value = Math.floor(currentTarget.scrollTop / ROW_HEIGHT))
        }
      >
        <fieldset
          role="rowgroup"
          disabled={!useDaemon().mayEdit.value}
          style={{ height: `${count * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}
        >
          {rows.map((index) => (
            <div
              key={index}
              role="row"
              class={index === selected ? "selected" : undefined}
              aria-rowindex={index + 2}
              style={{ height: `${ROW_HEIGHT}px` }}
              onFocusIn={() => onSelect?.(index)}
            >
              {cells(index).map((cell, column) => (
                <span key={column} role="cell">
                  {cell}
                </span>
              ))}
            </div>
          ))}
        </fieldset>
      </div>
    </div>
  );
}
