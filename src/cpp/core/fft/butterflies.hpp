// Transforms of 2 to 32 points, held in registers. Every lane is a transform of its own.
#pragma once

#include <array>

#include "core/runtime/complex.hpp"

namespace qq::QQ_ISA::fft {

template <class T, std::size_t R>
using Points = std::array<Complex<T>, R>;

constexpr std::size_t bit_reversed(std::size_t i, std::size_t size) {
  std::size_t reversed = 0;
  for (; size > 1; size /= 2, i /= 2) reversed = 2 * reversed + i % 2;
  return reversed;
}

// cos(2π·k/32), for k from 0 to 16.
constexpr double cos32(std::size_t k) {
  constexpr double table[] = {1.0,
                              0.98078528040323044913,
                              0.92387953251128675613,
                              0.83146961230254523708,
                              0.70710678118654752440,
                              0.55557023301960222474,
                              0.38268343236508977173,
                              0.19509032201612826785,
                              0.0};
  return k <= 8 ? table[k] : -table[16 - k];
}
constexpr double sin32(std::size_t k) { return cos32(k <= 8 ? 8 - k : k - 8); }

// a ± w·b for the constant w = exp(Sign·2πi·K/R), in at most six operations.
template <int Sign, std::size_t K, std::size_t R, class T>
QQ_INLINE Points<T, 2> butterfly(Complex<T> a, Complex<T> b) {
  if constexpr (K == 0) {
    return {a + b, a - b};
  } else if constexpr (4 * K == R) {
    const Complex<T> plus{a.re - b.im, a.im + b.re}, minus{a.re + b.im, a.im - b.re};
    return Sign > 0 ? Points<T, 2>{plus, minus} : Points<T, 2>{minus, plus};
  } else {
    constexpr double c = cos32(K * 32 / R), s = Sign * sin32(K * 32 / R);
    const Vec<T> cos = splat(T(c)), tan = splat(T(s / c));
    const Vec<T> re = neg_mul_add(tan, b.im, b.re), im = mul_add(tan, b.re, b.im);
    return {Complex<T>{mul_add(cos, re, a.re), mul_add(cos, im, a.im)},
            Complex<T>{neg_mul_add(cos, re, a.re), neg_mul_add(cos, im, a.im)}};
  }
}

// a ± w·b for any w, in six operations.
template <class T>
QQ_INLINE Points<T, 2> butterfly(Complex<T> a, Complex<T> w, Complex<T> b) {
  const Complex<T> sum{neg_mul_add(w.im, b.im, mul_add(w.re, b.re, a.re)),
                       mul_add(w.im, b.re, mul_add(w.re, b.im, a.im))};
  const Vec<T> two = splat(T(2));
  return {sum, Complex<T>{mul_sub(two, a.re, sum.re), mul_sub(two, a.im, sum.im)}};
}

// The transform of the R points First, First + Step, ...; `pair(j)` gives the sum and the
// difference of point j and the one half a turn on.
template <int Sign, class T, std::size_t R, std::size_t First = 0, std::size_t Step = 1, class Pair>
QQ_INLINE Points<T, R> dft(Pair&& pair) {
  if constexpr (R == 2) {
    return pair(std::integral_constant<std::size_t, First>{});
  } else {
    const auto even = dft<Sign, T, R / 2, First, 2 * Step>(pair);
    const auto odd = dft<Sign, T, R / 2, First + Step, 2 * Step>(pair);
    Points<T, R> out;
    unrolled<R / 2>([&](auto k) QQ_LAMBDA {
      const auto both = butterfly<Sign, k, R>(even[k], odd[k]);
      out[k] = both[0];
      out[k + R / 2] = both[1];
    });
    return out;
  }
}

// The forward transform of point(j)·twiddle(j), where twiddle(0) is 1 and is not asked for.
template <class T, std::size_t R, class Point, class Twiddle>
QQ_INLINE Points<T, R> twisted_dft(Point&& point, Twiddle&& twiddle) {
  return dft<-1, T, R>([&](auto j) QQ_LAMBDA {
    const Complex<T> a = j == 0 ? point(0) : point(j) * twiddle(j);
    return butterfly(a, twiddle(j + R / 2), point(j + R / 2));
  });
}

// Its adjoint, which is R times its inverse.
template <class T, std::size_t R, class Point, class Twiddle>
QQ_INLINE Points<T, R> twisted_dft_adjoint(Point&& point, Twiddle&& twiddle) {
  auto out = dft<+1, T, R>(
      [&](auto j) QQ_LAMBDA { return butterfly<+1, 0, 2>(point(j), point(j + R / 2)); });
  unrolled<R - 1>([&](auto j) QQ_LAMBDA { out[j + 1] = times_conj(out[j + 1], twiddle(j + 1)); });
  return out;
}

// Bins 1 to R/2 - 1 of the transform of R real points. Place 0 holds the sums of the even and of
// the odd points, from which bins 0 and R/2 follow.
template <class T, std::size_t R, std::size_t First = 0, std::size_t Step = 1, class Point>
QQ_INLINE Points<T, R / 2> real_dft(Point&& point) {
  if constexpr (R == 2) {
    return {Complex<T>{point(First), point(First + Step)}};
  } else {
    const auto even = real_dft<T, R / 2, First, 2 * Step>(point);
    const auto odd = real_dft<T, R / 2, First + Step, 2 * Step>(point);
    Points<T, R / 2> out;
    out[0] = {even[0].re + even[0].im, odd[0].re + odd[0].im};
    out[R / 4] = {even[0].re - even[0].im, odd[0].im - odd[0].re};
    unrolled<R / 4 - 1>([&](auto i) QQ_LAMBDA {
      constexpr std::size_t k = i + 1;
      const auto both = butterfly<-1, k, R>(even[k], odd[k]);
      out[k] = both[0];
      out[R / 2 - k] = conj(both[1]);
    });
    return out;
  }
}

// What gathers points wherever they lie, and can take a + b and a - b without forming them.
template <class Put, class T>
concept TakesPairs = requires(Put put, Vec<T> v) { put.sum_and_difference(v, v); };

// The adjoint of `real_dft`, which hands each real point to `put(j, value)`, or two at a time.
template <class T, std::size_t R, std::size_t First = 0, std::size_t Step = 1, class Put>
QQ_INLINE void real_dft_adjoint(const Points<T, R / 2>& in, Put&& put) {
  if constexpr (R == 4 && TakesPairs<Put, T>) {
    put.sum_and_difference(in[0].re, in[1].re);
    put.sum_and_difference(in[0].im, in[1].im);
  } else if constexpr (R == 2) {
    put(First, in[0].re);
    put(First + Step, in[0].im);
  } else {
    Points<T, R / 4> even, odd;
    even[0] = {in[0].re + in[R / 4].re, in[0].re - in[R / 4].re};
    odd[0] = {in[0].im - in[R / 4].im, in[0].im + in[R / 4].im};
    unrolled<R / 4 - 1>([&](auto i) QQ_LAMBDA {
      constexpr std::size_t k = i + 1;
      const Complex<T> a = in[k], b = in[R / 2 - k];
      const Complex<T> w{splat(T(cos32(k * 32 / R))), splat(T(sin32(k * 32 / R)))};
      even[k] = {a.re + b.re, a.im - b.im};
      odd[k] = Complex<T>{a.re - b.re, a.im + b.im} * w;
    });
    real_dft_adjoint<T, R / 2, First, 2 * Step>(even, put);
    real_dft_adjoint<T, R / 2, First + Step, 2 * Step>(odd, put);
  }
}

// Exchanges the odd blocks of B lanes in a with the even blocks in b.
template <std::size_t B, Vector V, std::size_t... I>
QQ_INLINE void exchange(V& a, V& b, std::index_sequence<I...>) {
  constexpr std::size_t W = sizeof...(I);
#if defined(__clang__)
  const V low = __builtin_shufflevector(a, b, ((I & B) ? W + I - B : I)...);
  b = __builtin_shufflevector(a, b, ((I & B) ? W + I : I + B)...);
#else
  const V low = __builtin_shuffle(a, b, MaskOf<V>{((I & B) ? W + I - B : I)...});
  b = __builtin_shuffle(a, b, MaskOf<V>{((I & B) ? W + I : I + B)...});
#endif
  a = low;
}

// Transposes a square of points and lanes.
template <class T, std::size_t B = 1>
QQ_INLINE void transpose(Points<T, lanes<T>>& square) {
  constexpr std::size_t W = lanes<T>;
  if constexpr (B < W) {
    unrolled<W>([&](auto i) QQ_LAMBDA {
      if constexpr ((i & B) == 0) {
        exchange<B>(square[i].re, square[i + B].re, std::make_index_sequence<W>{});
        exchange<B>(square[i].im, square[i + B].im, std::make_index_sequence<W>{});
      }
    });
    transpose<T, 2 * B>(square);
  }
}

}  // namespace qq::QQ_ISA::fft
