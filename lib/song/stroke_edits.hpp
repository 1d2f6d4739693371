#pragma once

#include <string>
#include <vector>

#include "lib/song/stroke.hpp"

namespace tactus {

/// A stroke through `points`, drawn either way. Throws as checkStroke() does.
Stroke drawStroke(std::string id, std::string clip, std::vector<StrokePoint> points);

/// Throws if the stroke would leave the canvas.
Stroke moveStroke(Stroke stroke, double dx, double dy);

/// Throws unless the stroke is on the canvas, has some width, and never turns back.
void checkStroke(const Stroke& stroke);

/// Throws unless every setting is in range.
void checkCanvas(const Canvas& canvas);

}  // namespace tactus
