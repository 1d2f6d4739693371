#pragma once

#include <cstddef>
#include <memory>
#include <new>

namespace tactus::stretch {

/// A fixed array, aligned for vector code and FFTW. It is cleared at once, so that its pages are
/// not first faulted in on the audio thread.
template <typename T>
class Buffer {
 public:
  explicit Buffer(std::size_t count)
      : data_(static_cast<T*>(::operator new(count * sizeof(T), kAlignment))) {
    std::uninitialized_fill_n(data(), count, T());
  }

  T* data() const { return data_.get(); }
  T& operator[](std::ptrdiff_t i) const { return data_.get()[i]; }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Free {
    void operator()(T* data) const { ::operator delete(data, kAlignment); }
  };
  std::unique_ptr<T, Free> data_;
};

/// A Buffer for each of two channels.
template <typename T>
class StereoBuffer {
 public:
  explicit StereoBuffer(std::size_t count) : left_(count), right_(count) {}

  T* operator[](int channel) const { return channel == 0 ? left_.data() : right_.data(); }

 private:
  Buffer<T> left_;
  Buffer<T> right_;
};

}  // namespace tactus::stretch
