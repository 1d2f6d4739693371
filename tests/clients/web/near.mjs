import assert from "node:assert/strict";

export function near(actual, expected, tolerance = 1e-9) {
  const close = Math.abs(actual - expected) <= tolerance;
  assert.ok(close, `${actual} is not within ${tolerance} of ${expected}`);
}
