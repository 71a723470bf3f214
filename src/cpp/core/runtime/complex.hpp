// Vectors of complex numbers, with the real and imaginary parts apart.
#pragma once

#include <utility>

#include "core/runtime/simd.hpp"

#define QQ_LAMBDA __attribute__((always_inline))
#if defined(__AVX512F__)
#define QQ_FUSED(name)                                                                 \
  if constexpr (std::is_same_v<LaneOf<V>, double>) return _mm512_##name##_pd(a, b, c); \
  if constexpr (std::is_same_v<LaneOf<V>, float>) return _mm512_##name##_ps(a, b, c)
#elif defined(__AVX2__)
#define QQ_FUSED(name)                                                                 \
  if constexpr (std::is_same_v<LaneOf<V>, double>) return _mm256_##name##_pd(a, b, c); \
  if constexpr (std::is_same_v<LaneOf<V>, float>) return _mm256_##name##_ps(a, b, c)
#endif

namespace qq::QQ_ISA {

// a·b + c, c - a·b and a·b - c. Spelling the fused operations out leaves the compiler no choice of
// its own, so a formula rounds alike wherever it is inlined.
template <Vector V>
QQ_INLINE V mul_add(V a, V b, V c) {
#if defined(__AVX2__)
  QQ_FUSED(fmadd);
#elif defined(__ARM_FEATURE_FMA)
  for (std::size_t i = 0; i < lanes<LaneOf<V> >; ++i) c[i] = std::fma(a[i], b[i], c[i]);
  return c;
#else
  return a * b + c;
#endif
}
template <Vector V>
QQ_INLINE V neg_mul_add(V a, V b, V c) {
#if defined(__AVX2__)
  QQ_FUSED(fnmadd);
#else
  return mul_add(-a, b, c);
#endif
}
template <Vector V>
QQ_INLINE V mul_sub(V a, V b, V c) {
#if defined(__AVX2__)
  QQ_FUSED(fmsub);
#else
  return mul_add(a, b, -c);
#endif
}

// The larger of `peak`, which is not negative, and |x|.
template <Vector V>
QQ_INLINE V max_abs(V peak, V x) {
#if defined(__AVX512F__)
  constexpr int larger_magnitude = 0b1011;
  if constexpr (std::is_same_v<LaneOf<V>, double>) {
    return _mm512_range_pd(peak, x, larger_magnitude);
  } else {
    return _mm512_range_ps(peak, x, larger_magnitude);
  }
#else
  return vmax(peak, vabs(x));
#endif
}

template <class T>
struct alignas(vector_bytes) Complex {
  Vec<T> re, im;

  Complex() = default;
  QQ_INLINE Complex(Vec<T> real, Vec<T> imaginary) : re(real), im(imaginary) {}
  // Copies are spelled out. GCC would copy the bytes 16 at a time, through memory, with AVX2.
  QQ_INLINE Complex(const Complex& other) : re(other.re), im(other.im) {}
  QQ_INLINE Complex& operator=(const Complex& other) {
    re = other.re, im = other.im;
    return *this;
  }

  QQ_INLINE friend Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
  QQ_INLINE friend Complex operator-(Complex a, Complex b) { return {a.re - b.re, a.im - b.im}; }
  QQ_INLINE friend Complex operator*(Complex a, Complex b) {
    return {mul_sub(a.re, b.re, a.im * b.im), mul_add(a.re, b.im, a.im * b.re)};
  }
  QQ_INLINE friend Complex conj(Complex a) { return {a.re, -a.im}; }
  // a · conj(b)
  QQ_INLINE friend Complex times_conj(Complex a, Complex b) {
    return {mul_add(a.re, b.re, a.im * b.im), mul_sub(a.im, b.re, a.re * b.im)};
  }
};

// `v`, read from memory once. GCC would read it again for each use, and with AVX2 the loads then
// take longer than the arithmetic.
template <Vector V>
QQ_INLINE V in_register(V v) {
#if defined(__AVX2__) && !defined(__AVX512F__)
  asm("" : "+x"(v));
#endif
  return v;
}
template <class T>
QQ_INLINE Complex<T> in_registers(const Complex<T>& z) {
  return {in_register(z.re), in_register(z.im)};
}

// Calls f(0), ..., f(N - 1) with each index a compile-time constant.
template <std::size_t N, class F>
QQ_INLINE void unrolled(F&& f) {
  [&]<std::size_t... I>(std::index_sequence<I...>) QQ_LAMBDA {
    (f(std::integral_constant<std::size_t, I>{}), ...);
  }(std::make_index_sequence<N>{});
}

}  // namespace qq::QQ_ISA
