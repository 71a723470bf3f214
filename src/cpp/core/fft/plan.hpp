// The plan of a real transform whose length N is a power of two.
//
// The samples are the coefficients of a polynomial x(z), and bin k is its value at
// z = exp(-2πi·k/N). The transform reduces x modulo ever smaller factors of z^N - 1:
//
// 1. A split of radix R takes a real remainder of n samples to a real one of 2n/R and R/2 - 1
//    complex ones of n/R, the branches. The conjugate branches are never formed. The last, small
//    real remainder becomes a branch with no imaginary part.
// 2. A pass takes a complex remainder to R smaller ones, in place. Its twiddles are the same for
//    all of a remainder, so they stay in registers. Passes go depth first, to stay in the cache.
// 3. When remainders are one vector long, squares of them are transposed and finished across
//    vectors. These are the leaves.
//
// Nothing is ever sorted: the spectrum is rows of `lanes` bins in the order that `bin` tells.
#pragma once

#include <complex>
#include <vector>

#include "core/runtime/complex.hpp"

namespace qq::QQ_ISA::fft {

struct Split {
  std::size_t radix;
  std::size_t stride;  // rows in each of its branches
  std::size_t row;     // of its first branch
  std::size_t rest;    // row of the scratch at which its real remainder starts
};

struct Pass {
  std::size_t radix;    // 0 for leaves
  std::size_t row;      // the first that it works on
  std::size_t stride;   // rows between the points of a butterfly
  std::size_t count;    // remainders, or squares of leaves, side by side
  std::size_t twiddle;  // the first that it uses
};

// A branch is transformed by running its passes in order, and back by running them in reverse.
using Branch = std::vector<Pass>;

template <class T>
struct Plan {
  // A shorter signal is transformed by repeating it up to this length.
  static constexpr std::size_t min_size = 4 * lanes<T> * lanes<T>;
  // The plan for `size` samples, a power of two from `min_size` up, made once and kept.
  static const Plan& of(std::size_t size);

  std::size_t size = 0;
  std::size_t rows = 0;          // of a spectrum
  std::size_t scratch_rows = 0;  // for the real remainders
  std::size_t last_branch = 0;   // its first row; it holds each of its bins with both signs
  std::vector<Split> splits;
  std::vector<Branch> branches;
  std::vector<std::complex<T>> pass_twiddles;
  std::vector<Complex<T>> leaf_twiddles;
  std::vector<std::int32_t> bins;

  // From -N/2 to N/2 - 1. A negative bin holds the conjugate of the positive one. The bins of a row
  // all have one sign, and bin(row, lane) - bin(row, 0) is the same in every row.
  std::int32_t bin(std::size_t row, std::size_t lane) const { return bins[row * lanes<T> + lane]; }
  // The factor on a row that makes the inverse transform return the samples.
  T weight(std::size_t row) const { return (row < last_branch ? T(2) : T(1)) / T(size); }
};

}  // namespace qq::QQ_ISA::fft
