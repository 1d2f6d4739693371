# C++11, with no dependencies: Bela compiles these too.
tactus_library(stretch_core
  SOURCES
    mode.cpp
    ring.cpp
    source.cpp
  PUBLIC Tactus::timeline)

find_package(PkgConfig REQUIRED)
pkg_check_modules(fftw3f REQUIRED IMPORTED_TARGET fftw3f)

tactus_library(stretch
  SOURCES
    analysis/analysis.cpp
    analysis/attacks.cpp
    analysis/change_point.cpp
    analysis/pitch_marks.cpp
    analysis/transients.cpp
    analysis/window_fit.cpp
    analysis/window_plan.cpp
    dsp/fft.cpp
    dsp/kernels.cpp
    dsp/mixdown.cpp
    dsp/sinc.cpp
    modes/anchors.cpp
    modes/hybrid.cpp
    modes/phase_lock.cpp
    modes/psola.cpp
    modes/repitch.cpp
    modes/splicer.cpp
    modes/transposer.cpp
    modes/vocoder.cpp
    voice.cpp
  PUBLIC Tactus::stretch_core
  PRIVATE PkgConfig::fftw3f)
# Lets loops with square roots and comparisons be vectorised. No OpenMP runtime is linked.
target_compile_options(tactus_stretch PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math)
