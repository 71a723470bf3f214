// Filtering records in the frequency domain (Fukunaga et al. 2016, section 3).
#pragma once

#include <complex>
#include <span>
#include <vector>

#include "core/runtime/parallel.hpp"

namespace qq {

// Filters for one transform length: a row of n_fft/2 + 1 gains for each.
struct FilterBank {
  std::size_t n_fft;
  std::size_t count;
  const std::complex<double>* responses;

  const std::complex<double>* response(std::size_t f) const {
    return responses + f * (n_fft / 2 + 1);
  }
};

// One of the standard's family of filters, at the level b = 1.
struct StandardFilter {
  double corner_hz, s, c;

  // The gain 1 / (1 - g² + j·c·g), `excess_hz` >= 0 above the corner (equation 4.3). It is always
  // inlined, so that each instruction set has its own copy.
  template <class Number>
  [[gnu::always_inline]] void gain(const Number& excess_hz, Number& re, Number& im) const {
    const Number g = s * excess_hz, real = 1 - g * g, imaginary = c * g;
    const Number scale = 1 / (real * real + imaginary * imaginary);
    re = real * scale;
    im = -imaginary * scale;
  }
};

// The filters of one batch: those of the standard's family, whose gains are made as they are
// needed, then those of the table, which may be empty.
struct Filters {
  std::span<const StandardFilter> standard;
  FilterBank table;
  double dt;

  std::size_t count() const { return standard.size() + table.count; }
};

void standard_gains(const StandardFilter& filter, std::span<const double> frequency_hz,
                    std::complex<double>* gains);

enum class Precision { double_, single };

// The largest absolute value and the root of the sum of squares of each record, zero-padded to
// n_fft, after each filter. Both outputs are records by filters.
QQ_KERNEL(void filter_peaks(const Run& run, std::span<const std::span<const double>> records,
                            const Filters& filters, Precision precision, double* peak,
                            double* srss))

// The start of one record after the bank's first filter.
QQ_KERNEL(void apply_filter(std::span<const double> record, const FilterBank& filters,
                            std::span<double> out))

}  // namespace qq
