import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { followsAndEdits, givesPhaseAndTicks, survives } from "../behaviour.mjs";
import { Max } from "./max.mjs";
import { readPatcher } from "./patcher.mjs";

const ABSTRACTION = "patchers/tactus.maxpat";
const HELP = "help/tactus.maxhelp";
const TARGET_MS = 2;

const boxesOf = (path) => readPatcher(path).boxes.map(({ box }) => box);
const countOf = (boxes, maxclass) => boxes.filter((box) => box.maxclass === maxclass).length;

function hasSoundPatches() {
  for (const path of [ABSTRACTION, HELP]) {
    it(`joins real outlets to real inlets in ${path}, and leaves no object loose`, () => {
      const boxes = new Map(boxesOf(path).map((box) => [box.id, box]));
      const lines = readPatcher(path).lines.map(({ patchline }) => patchline);
      assert.equal(boxes.size, boxesOf(path).length);
      for (const { source, destination } of lines) {
        assert.ok(source[1] < boxes.get(source[0]).numoutlets, `outlet ${source}`);
        assert.ok(destination[1] < boxes.get(destination[0]).numinlets, `inlet ${destination}`);
      }
      const joined = new Set(lines.flatMap((line) => [line.source[0], line.destination[0]]));
      for (const { id, maxclass, numoutlets, outlettype = [] } of boxes.values()) {
        assert.equal(joined.has(id), maxclass !== "comment", id);
        assert.equal(outlettype.length, numoutlets, id);
      }
    });
  }

  it("shows every outlet of the abstraction in the help patch", () => {
    const object = boxesOf(HELP).find(
      (box) => box.maxclass === "newobj" && /^tactus/.test(box.text),
    );
    const used = readPatcher(HELP).lines.filter(
      ({ patchline }) => patchline.source[0] === object.id,
    );
    assert.equal(object.numinlets, countOf(boxesOf(ABSTRACTION), "inlet"));
    assert.equal(object.numoutlets, countOf(boxesOf(ABSTRACTION), "outlet"));
    assert.equal(new Set(used.map(({ patchline }) => patchline.source[1])).size, object.numoutlets);
  });
}

describe("Max", { concurrency: true }, () => {
  followsAndEdits(Max, ({ median, text }) => assert.ok(median < TARGET_MS, text));
  survives(Max);
  givesPhaseAndTicks(Max);
  hasSoundPatches();
});
