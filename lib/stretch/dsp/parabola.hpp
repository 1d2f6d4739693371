#pragma once

namespace tactus::stretch {

struct Vertex {
  double offset;  ///< From the middle point: -0.5 to 0.5.
  double height;
};

/// The top of the parabola through three evenly spaced values, of which the middle is the highest.
inline Vertex vertexOf(double before, double middle, double after) {
  const double bend = 2 * middle - before - after;
  const double offset = bend > 0 ? (after - before) / (2 * bend) : 0;
  return {offset, middle + (after - before) * offset / 4};
}

}  // namespace tactus::stretch
