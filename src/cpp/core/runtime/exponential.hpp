// The complex exponential of vectors of doubles, to a few units in the last place.
#pragma once

#include <numbers>

#include "core/runtime/complex.hpp"

namespace qq::QQ_ISA {
namespace exponential {

// Adding it rounds a number below 2^51 to an integer, which is left in the sum's low bits.
inline constexpr double rounder = 0x1.8p52;

constexpr double factorial(std::size_t n) { return n ? n * factorial(n - 1) : 1; }

// The sum of x^k / (First + k·Step)! over k < Terms.
template <std::size_t First, std::size_t Step, std::size_t Terms>
QQ_INLINE Vec<double> taylor(Vec<double> x) {
  Vec<double> sum{};
  unrolled<Terms>([&](auto k) QQ_LAMBDA {
    constexpr double coefficient = 1 / factorial(First + (Terms - 1 - k) * Step);
    sum = k == 0 ? splat(coefficient) : mul_add(sum, x, splat(coefficient));
  });
  return sum;
}

}  // namespace exponential

// For x <= 0. Below 1e-100 it gives 0, which keeps slow subnormal numbers out of products.
QQ_INLINE Vec<double> decay(Vec<double> x) {
  using namespace exponential;
  const Vec<double> shifted = mul_add(x, splat(std::numbers::log2e), splat(rounder));
  const Vec<double> rest = neg_mul_add(shifted - rounder, splat(std::numbers::ln2), x);
  const auto power = (Vec<double>)(((Vec<std::uint64_t>)shifted + 1023) << 52);
  return x < -230 ? Vec<double>{} : taylor<0, 1, 13>(rest) * power;
}

// exp(x + 2πi·turns), for x <= 0.
QQ_INLINE Complex<double> decaying_phasor(Vec<double> x, Vec<double> turns) {
  using namespace exponential;
  const Vec<double> half = std::numbers::pi * (turns - ((turns + rounder) - rounder));
  const Vec<double> square = -half * half;
  const Vec<double> sine = half * taylor<1, 2, 10>(square), cosine = taylor<0, 2, 11>(square);
  const Vec<double> size = decay(x);
  return {size * (cosine - sine) * (cosine + sine), (size + size) * sine * cosine};
}

}  // namespace qq::QQ_ISA
