// Function objects for the ends of a transform.
#pragma once

#include <complex>
#include <span>

#include "core/fft/transform.hpp"

namespace qq::QQ_ISA::fft {

template <class T>
std::size_t plan_size(std::size_t n_fft) {
  return std::max(n_fft, Plan<T>::min_size);
}

// Circular filtering is the same on a signal and on its repetition, so a transform too short to
// fill the vectors is repeated until it does.
template <class T>
std::span<const double> circular_samples(std::span<const double> record, std::size_t n_fft,
                                         std::vector<double>& repeated) {
  if (n_fft >= Plan<T>::min_size) return record;
  repeated.assign(Plan<T>::min_size, 0.0);
  for (std::size_t start = 0; start < repeated.size(); start += n_fft) {
    std::copy(record.begin(), record.end(), &repeated[start]);
  }
  return repeated;
}

// A spectrum times a gain, row by row.
template <class T>
struct Product {
  const Complex<T>* spectrum;
  const Complex<T>* gain;
  QQ_INLINE Complex<T> operator()(std::size_t r) const {
    return in_registers(spectrum[r]) * in_registers(gain[r]);
  }
};

// A frequency response, given at the bins 0 to n/2 of a transform of n samples, in the plan's order
// and with its weights. If the plan is longer than n, it is for the signal repeated.
template <class T>
Rows<T> gain_rows(const Plan<T>& plan, const std::complex<double>* response, std::size_t n) {
  const int repeats_log2 = std::countr_zero(plan.size / n);
  Rows<T> gain(plan.rows);
  for (std::size_t r = 0; r < plan.rows; ++r) {
    const double weight = plan.weight(r), sign = plan.bin(r, 0) < 0 ? -1 : 1;
    for (std::size_t lane = 0; lane < lanes<T>; ++lane) {
      const std::complex<double> h = response[std::abs(plan.bin(r, lane)) >> repeats_log2];
      gain[r].re[lane] = T(weight * h.real());
      gain[r].im[lane] = T(weight * sign * h.imag());
    }
  }
  return gain;
}

// Gathers the largest absolute value.
template <class T>
class Peak {
 public:
  QQ_INLINE void operator()(std::size_t, Vec<T> v) {
    // Two take turns, so that no operation waits for the one before it.
    peak_[0] = max_abs(peak_[0], v);
    std::swap(peak_[0], peak_[1]);
  }
  QQ_INLINE void sum_and_difference(Vec<T> a, Vec<T> b) {
    peak_[0] = vmax(peak_[0], vabs(a) + vabs(b));
    std::swap(peak_[0], peak_[1]);
  }
  double peak() const { return lane_max(vmax(peak_[0], peak_[1])); }

 private:
  Vec<T> peak_[2] = {};
};

// Gathers that and the sum of squares.
template <class T>
class PeakAndSquares : public Peak<T> {
 public:
  QQ_INLINE void operator()(std::size_t i, Vec<T> v) {
    Peak<T>::operator()(i, v);
    halves_[0] = mul_add(v / 2, v, halves_[0]);
    std::swap(halves_[0], halves_[1]);
  }
  QQ_INLINE void sum_and_difference(Vec<T> a, Vec<T> b) {
    Peak<T>::sum_and_difference(a, b);
    halves_[0] = mul_add(a, a, halves_[0]);
    halves_[1] = mul_add(b, b, halves_[1]);
  }
  double squares() const { return 2 * double(lane_sum(halves_[0] + halves_[1])); }

 private:
  Vec<T> halves_[2] = {};  // of squares
};

// Hands stored samples to one of those.
template <class Take>
Take gather(std::span<const double> samples, Take take) {
  constexpr std::size_t W = lanes<double>;
  const std::size_t whole = samples.size() / W * W;
  for (std::size_t i = 0; i < whole; i += W) take(i, load(&samples[i]));
  if (whole < samples.size()) {
    double tail[W] = {};
    std::copy(samples.begin() + whole, samples.end(), tail);
    take(whole, load(tail));
  }
  return take;
}

// Writes the samples that fall within `out`.
template <class T>
struct Written {
  std::span<double> out;
  QQ_INLINE void operator()(std::size_t i, Vec<T> v) const {
    if (i + lanes<T> <= out.size()) {
      for (std::size_t lane = 0; lane < lanes<T>; ++lane) out[i + lane] = v[lane];
    } else {
      for (std::size_t lane = 0; i + lane < out.size(); ++lane) out[i + lane] = v[lane];
    }
  }
};

}  // namespace qq::QQ_ISA::fft
