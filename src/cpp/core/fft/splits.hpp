// The splits of a real remainder, and their adjoints: the outermost steps of a transform.
#pragma once

#include <algorithm>
#include <span>

#include "core/fft/butterflies.hpp"
#include "core/fft/plan.hpp"
#include "core/fft/tuning.hpp"

namespace qq::QQ_ISA::fft {

// The samples of a split's butterflies `first` to `end`. Point j of the first starts at
// from[j * step]. From `points` on they are zeros.
template <class Sample>
struct Stretch {
  std::size_t first, end;
  const Sample* from;
  std::size_t step, points;
};

// A record padded with zeros. It ends within one butterfly, and on either side of that the same
// points are zeros in every butterfly.
template <class T, class Each>
void for_each_stretch(const Split& split, std::span<const double> record, Each each) {
  constexpr std::size_t W = lanes<T>;
  const std::size_t step = split.stride * W;
  const std::size_t filled = record.size() / step, last = record.size() % step / W;
  if (filled == split.radix) {
    return each(Stretch<double>{0, split.stride, record.data(), step, filled});
  }
  double ending[max_split_radix * W] = {};
  for (std::size_t j = 0; j <= filled; ++j) {
    const auto left = record.subspan(last * W + j * step);
    std::copy_n(left.begin(), std::min(W, left.size()), ending + j * W);
  }
  const double* const after = filled ? record.data() + (last + 1) * W : ending;
  each(Stretch<double>{0, last, record.data(), step, filled + 1});
  each(Stretch<double>{last, last + 1, ending, W, filled + 1});
  each(Stretch<double>{last + 1, split.stride, after, step, filled});
}

// A split, and the memory that it fills.
template <class T>
struct Splitter {
  static constexpr std::size_t W = lanes<T>;
  std::size_t radix, stride;
  Complex<T>* branches;
  T* real;

  template <class Sample>
  [[gnu::noinline]] void run(const Stretch<Sample> samples) const {
    const Splitter self = *this;
    with_radix([&](auto R) QQ_LAMBDA {
      for (std::size_t i = samples.first; i < samples.end; ++i) self.template fill<R>(i, samples);
    });
  }

  template <class Take>
  [[gnu::noinline]] Take undo(const Take& start) const {
    const Splitter self = *this;
    return with_radix([&](auto R) QQ_LAMBDA {
      Take take = start;
      for (std::size_t i = 0; i < self.stride; ++i) self.template empty<R>(i, take);
      return Take(take);
    });
  }

  // Both wait on the level-2 cache. Together they fetch each row once.
  template <class Take>
  [[gnu::noinline]] Take undo_and_run(const Take& start, const Stretch<double> samples) const {
    const Splitter self = *this;
    return with_radix([&](auto R) QQ_LAMBDA {
      Take take = start;
      for (std::size_t i = samples.first; i < samples.end; ++i) {
        self.template empty<R>(i, take);
        self.template fill<R>(i, samples);
      }
      return Take(take);
    });
  }

 private:
  template <class F>
  QQ_INLINE auto with_radix(F&& f) const {
    if constexpr (max_split_radix >= 16) {
      if (radix == 16) return f(std::integral_constant<std::size_t, 16>{});
    }
    if (radix == 8) return f(std::integral_constant<std::size_t, 8>{});
    return f(std::integral_constant<std::size_t, 4>{});
  }

  template <std::size_t R, class Sample>
  QQ_INLINE void fill(std::size_t i, const Stretch<Sample>& samples) const {
    const auto bins = real_dft<T, R>([&](std::size_t j) QQ_LAMBDA {
      if (std::is_same_v<Sample, double> && j >= samples.points) [[unlikely]]
        return Vec<T>{};
      typedef Sample Wide __attribute__((vector_size(W * sizeof(Sample))));
      Wide wide;
      std::memcpy(&wide, samples.from + (i - samples.first) * W + j * samples.step, sizeof wide);
      return in_register(__builtin_convertvector(wide, Vec<T>));
    });
    store(real + i * W, bins[0].re);
    store(real + (i + stride) * W, bins[0].im);
    unrolled<R / 2 - 1>([&](auto k) QQ_LAMBDA { branches[i + k * stride] = bins[k + 1]; });
  }

  template <std::size_t R, class Take>
  QQ_INLINE void empty(std::size_t i, Take& take) const {
    Points<T, R / 2> bins;
    bins[0] = {in_register(load(real + i * W)), in_register(load(real + (i + stride) * W))};
    unrolled<R / 2 - 1>([&](auto k)
                            QQ_LAMBDA { bins[k + 1] = in_registers(branches[i + k * stride]); });
    if constexpr (TakesPairs<Take, T>) {
      real_dft_adjoint<T, R>(bins, take);
    } else {
      real_dft_adjoint<T, R>(
          bins, [&](std::size_t j, Vec<T> v) QQ_LAMBDA { take((i + j * stride) * W, v); });
    }
  }
};

}  // namespace qq::QQ_ISA::fft
