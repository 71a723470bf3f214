// Newmark's (1965) rigid block, sliding one way. Only *.simd.cpp files include this.
//
// While the block slides, its velocity and slip differ from the ground's integrals by a line and a
// parabola. With those integrals kept, nothing is stepped through time: a vector search finds where
// each slide starts and where it stops, and its slip is a difference. Time is counted in steps.
#pragma once

#include <algorithm>
#include <bit>
#include <limits>
#include <memory>
#include <span>

#include "core/oscillator/ground.hpp"
#include "core/runtime/simd.hpp"

namespace qq::QQ_ISA {

struct Slip {
  double displacement;
  bool moving;
};

// One record, made ready for any number of blocks.
class SlidingBase {
 public:
  void prepare(std::span<const double> acc, double dt) {
    size_ = acc.size();
    dt_ = dt;
    const std::size_t stretches = size_ / stretch + 2, padded = stretches * stretch;
    if (const std::size_t wanted = 3 * padded + 2 * (stretches + width); wanted > capacity_) {
      memory_.reset(new double[wanted]);
      capacity_ = wanted;
    }
    acc_ = memory_.get();
    velocity_ = acc_ + padded;
    displacement_ = velocity_ + padded;
    peak_ = displacement_ + padded;
    peak_ahead_ = peak_ + stretches + width;

    GroundState ground;
    velocity_[0] = displacement_[0] = 0;
    for (std::size_t i = 1; i < size_; ++i) {
      ground.advance(acc[i - 1], acc[i]);
      velocity_[i] = ground.velocity;
      displacement_[i] = ground.displacement;
    }
    finite_ = std::isfinite(acc[0] + ground.velocity + ground.displacement);

    // No slide starts in the padding, and every search for a stop ends there.
    std::fill(std::copy(acc.begin(), acc.end(), acc_), acc_ + padded, -infinity);
    std::fill(velocity_ + size_, velocity_ + padded, -infinity);
    std::fill_n(peak_ + stretches, width, -infinity);
    double ahead = -infinity;
    for (std::size_t s = stretches; s-- > 0;) {
      V most = load(acc_ + s * stretch);
      for (std::size_t i = width; i < stretch; i += width) {
        most = vmax(most, load(acc_ + s * stretch + i));
      }
      peak_[s] = lane_max(most);
      peak_ahead_[s] = ahead = std::max(ahead, peak_[s]);
    }
  }

  // The slip in cm of a block that yields at `yield` Gal, on the record times `scale` >= 0.
  Slip slip(double yield, double scale = 1) const {
    if (!finite_) return {std::numeric_limits<double>::quiet_NaN(), false};
    if (yield <= 0) return {infinity, true};
    if (scale == 0) return {0, false};
    const double k = yield / scale, to_cm = scale * dt_ * dt_;
    double total = 0;
    for (std::size_t i = next_above(0, k); i < size_;) {
      // The slide began where the acceleration crossed k, `lead` of a step before sample i.
      const double excess = acc_[i] - k;
      const double lead = i == 0 ? 0 : excess / std::max(acc_[i] - acc_[i - 1], excess);
      const double offset = 0.5 * excess * lead - velocity_[i];
      const std::size_t last = last_moving(i, offset, k);
      const double steps = static_cast<double>(last - i);
      total += excess * lead * lead * (1.0 / 6) +
               std::max(0.0, (displacement_[last] - displacement_[i]) +
                                 steps * (offset - 0.5 * k * steps));
      if (last + 1 == size_) return {total * to_cm, true};
      total += slip_to_rest(velocity_[last] + offset - k * steps, acc_[last] - k,
                            acc_[last + 1] - acc_[last]);
      i = next_above(last + 1, k);
    }
    return {total * to_cm, false};
  }

 private:
  using V = Vec<double>;
  static constexpr std::size_t width = lanes<double>;
  // The samples that share one peak, by which quiet parts are skipped.
  static constexpr std::size_t stretch = 32;
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  // A bit for each lane in which a > b.
  QQ_INLINE static unsigned above(V a, V b) {
#if defined(__AVX512F__)
    return _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ);
#elif defined(__AVX2__)
    return _mm256_movemask_pd((V)(a > b));
#elif defined(__SSE2__)
    return _mm_movemask_pd((V)(a > b));
#else
    return (a[0] > b[0]) | (a[1] > b[1]) << 1;
#endif
  }

  // A bit for each of the `stretch` samples from i on that is above k.
  QQ_INLINE std::uint32_t samples_above(std::size_t i, V k) const {
    std::uint32_t bits = 0;
#pragma GCC unroll 16
    for (std::size_t j = 0; j < stretch; j += width) bits |= above(load(acc_ + i + j), k) << j;
    return bits;
  }

  // The first sample from i on that is above k, or else the record's size.
  QQ_INLINE std::size_t next_above(std::size_t i, double k) const {
    const V level = splat(k);
    if (const auto bits = samples_above(i, level)) return i + std::countr_zero(bits);
    std::size_t s = i / stretch + 1;
    if (!(peak_ahead_[s] > k)) return size_;
    unsigned bits;
    while (!(bits = above(load(peak_ + s), level))) s += width;
    i = (s + std::countr_zero(bits)) * stretch;
    return i + std::countr_zero(samples_above(i, level));
  }

  // The last sample of a slide whose velocity at sample j is velocity_[j] + offset - k (j - first).
  QQ_INLINE std::size_t last_moving(std::size_t first, double offset, double k) const {
    V steps = iota<double>();
    for (std::size_t i = first;; i += width, steps += static_cast<double>(width)) {
      const V line = offset - k * steps;
      const V before = load(velocity_ + i) + line, after = load(velocity_ + i + 1) + (line - k);
      const V from = load(acc_ + i) - k, to = load(acc_ + i + 1) - k;
      // The velocity may also touch 0 inside a step, where the acceleration rises through k.
      const unsigned dips =
          above(V{}, from) & above(to, V{}) & above(from * from, 2 * before * (to - from));
      if (const unsigned stops = (~above(after, V{}) | dips) & ((1u << width) - 1)) {
        return i + std::countr_zero(stops);
      }
    }
  }

  // The slip within a step until v + excess t + slope t²/2 falls to 0.
  QQ_INLINE static double slip_to_rest(double v, double excess, double slope) {
    const double root = std::sqrt(std::max(0.0, excess * excess - 2 * slope * v));
    const double time = excess < 0 ? 2 * v / (root - excess) : (excess + root) / -slope;
    const double t = time > 0 ? std::min(time, 1.0) : 0;
    return std::max(0.0, t * (v + t * (0.5 * excess + t * slope * (1.0 / 6))));
  }

  std::unique_ptr<double[]> memory_;
  std::size_t capacity_ = 0, size_ = 0;
  double dt_ = 0;
  bool finite_ = false;
  double *acc_ = nullptr, *velocity_ = nullptr, *displacement_ = nullptr;
  // The largest acceleration in each stretch, and in it and all later ones.
  double *peak_ = nullptr, *peak_ahead_ = nullptr;
};

}  // namespace qq::QQ_ISA
