#include "core/filter/filter.hpp"

#include <algorithm>

namespace qq {

void standard_gains(const StandardFilter& filter, std::span<const double> frequency_hz,
                    std::complex<double>* gains) {
  for (const double frequency : frequency_hz) {
    double re, im;
    filter.gain(std::max(frequency - filter.corner_hz, 0.0), re, im);
    *gains++ = {re, im};
  }
}

}  // namespace qq
