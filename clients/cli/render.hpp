#pragma once

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

inline constexpr const char* kRenderArguments =
    "(CLIP [--mode M] [--pitch SEMITONES] [--loop] | --mix) OUT.wav --beats N [--rate 48000]";

/// Writes one clip, or the whole mix, as a WAV file.
int render(const Invocation& invocation);

}  // namespace tactus::cli
