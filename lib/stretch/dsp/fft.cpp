#include "lib/stretch/dsp/fft.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include <fftw3.h>

#include "lib/stretch/dsp/kaiser.hpp"

namespace tactus::stretch {
namespace {

// Side lobes at -66 dB, and a main lobe of three bins each way.
constexpr double kWindowBeta = 9;

// Estimated plans are the same in every run, and unbuffered ones never allocate.
constexpr unsigned kPlanFlags = FFTW_ESTIMATE | FFTW_NO_BUFFERING | FFTW_DESTROY_INPUT;

fftwf_complex* toFftw(Complex* spectrum) { return reinterpret_cast<fftwf_complex*>(spectrum); }

}  // namespace

const Fft& Fft::ofSize(int size) {
  // All at once, because FFTW's planner is not thread-safe.
  static const std::vector<Fft> kAll = [] {
    std::vector<Fft> all;
    for (int each = kMinSize; each <= kMaxSize; each *= 2) all.emplace_back(each);
    return all;
  }();
  return kAll[std::countr_zero(static_cast<unsigned>(size / kMinSize))];
}

const Fft& Fft::lasting(double seconds, double sampleRate) {
  const double frames = std::clamp<double>(seconds * sampleRate, kMinSize, kMaxSize);
  return ofSize(1 << std::lround(std::log2(frames)));
}

Fft::Fft(int size)
    : size_(size),
      forward_(nullptr, fftwf_destroy_plan),
      inverse_(nullptr, fftwf_destroy_plan),
      window_(size),
      unwindow_(size / 2) {
  const Buffer<float> time(size);
  const Buffer<Complex> spectrum(bins());
  forward_.reset(fftwf_plan_dft_r2c_1d(size, time.data(), toFftw(spectrum.data()), kPlanFlags));
  inverse_.reset(fftwf_plan_dft_c2r_1d(size, toFftw(spectrum.data()), time.data(), kPlanFlags));

  const Kaiser kaiser(kWindowBeta);
  for (int i = 0; i < size; ++i) window_[i] = static_cast<float>(kaiser(2.0 * i / size - 1));
  const auto area = static_cast<float>(std::accumulate(window_.begin(), window_.end(), 0.0));
  for (float& weight : window_) weight /= area;
  for (int i = 0; i < size / 2; ++i) unwindow_[i] = 1 / (window_[size / 4 + i] * size);
}

void Fft::forward(float* time, Complex* spectrum) const {
  fftwf_execute_dft_r2c(forward_.get(), time, toFftw(spectrum));
}

void Fft::inverse(Complex* spectrum, float* time) const {
  fftwf_execute_dft_c2r(inverse_.get(), toFftw(spectrum), time);
}

void Fft::analyse(const Source& source, int channel, std::int64_t centre, float* time,
                  Complex* spectrum) const {
  kernels::multiply(source.view(channel, centre - size_ / 2, size_, time), window(), time, size_);
  forward(time, spectrum);
}

const float* Spectrograph::powerAt(const Source& source, std::int64_t centre) {
  std::fill_n(power_.data(), fft_->bins(), 0.0f);
  for (int channel = 0; channel < source.channels; ++channel) {
    fft_->analyse(source, channel, centre, time_.data(), spectrum_[channel]);
    kernels::addPower(spectrum_[channel], power_.data(), fft_->bins());
  }
  return power_.data();
}

}  // namespace tactus::stretch
