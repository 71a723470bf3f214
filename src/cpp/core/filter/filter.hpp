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

enum class Precision { double_, single };

// The largest absolute value and the root of the sum of squares of each record, zero-padded to
// n_fft, after each filter. Both outputs are records by filters.
QQ_KERNEL(void filter_peaks(const Run& run, std::span<const std::span<const double>> records,
                            const FilterBank& filters, Precision precision, double* peak,
                            double* srss))

// The start of one record after the bank's first filter.
QQ_KERNEL(void apply_filter(std::span<const double> record, const FilterBank& filters,
                            std::span<double> out))

}  // namespace qq
