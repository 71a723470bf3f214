// The view of a bank of filters.
#pragma once

#include <pybind11/complex.h>

#include <bit>

#include "bindings/common.hpp"
#include "core/filter/filter.hpp"

namespace qq::bindings {

// From Python: filters by the bins 0 to n_fft/2.
using Responses = Array<std::complex<double>>;

inline FilterBank bank(const Responses& responses) {
  require(responses.ndim() == 2 && responses.size() > 0, "responses are filters by bins");
  const std::size_t n_fft = std::max<std::size_t>(2 * (responses.shape(1) - 1), 1);
  require(std::has_single_bit(n_fft), "n_fft is a power of two");
  return {n_fft, std::size_t(responses.shape(0)), responses.data()};
}

}  // namespace qq::bindings
