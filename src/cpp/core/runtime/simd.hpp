// The vector type of the kernels. Only *.simd.cpp files include this, directly or not.
//
// Vec<T> is a GCC and Clang vector: arithmetic, comparisons, `mask ? a : b` and v[lane] work on it,
// and a scalar operand is broadcast.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#define QQ_INLINE [[gnu::always_inline]] inline

namespace qq::QQ_ISA {

#if defined(__AVX512F__)
inline constexpr std::size_t vector_bytes = 64;
#elif defined(__AVX2__)
inline constexpr std::size_t vector_bytes = 32;
#else
inline constexpr std::size_t vector_bytes = 16;
#endif

template <class T>
struct VectorOf {
  typedef T type __attribute__((vector_size(vector_bytes)));
};
template <class T>
using Vec = typename VectorOf<T>::type;
template <class T>
inline constexpr std::size_t lanes = vector_bytes / sizeof(T);

// The result of comparing two vectors of type V: all bits set in a lane where it holds.
template <class V>
using MaskOf = decltype(V{} < V{});
template <class V>
using LaneOf = std::remove_cvref_t<decltype(V{}[0])>;
template <class V>
concept Vector = !std::is_class_v<V> && !std::is_pointer_v<V> && requires(V v) { v[0]; };

template <class T>
QQ_INLINE Vec<T> splat(T x) {
  return x - Vec<T>{};
}

template <class T>
QQ_INLINE Vec<T> load(const T* from) {
  Vec<T> v;
  std::memcpy(&v, from, sizeof v);
  return v;
}

template <class T>
QQ_INLINE void store(T* to, Vec<T> v) {
  std::memcpy(to, &v, sizeof v);
}

// 0, 1, 2, ...
template <class T>
QQ_INLINE Vec<T> iota() {
  Vec<T> v{};
  for (std::size_t i = 0; i < lanes<T>; ++i) v[i] = static_cast<T>(i);
  return v;
}

// The instruction `name` at this file's width. The masked AVX-512 form is the same instruction; it
// spares a false warning of GCC 12 about its own header.
#if defined(__AVX512F__)
#define QQ_INTRINSIC(name, type, ...) _mm512_maskz_##name##_##type(-1, __VA_ARGS__)
#elif defined(__AVX2__)
#define QQ_INTRINSIC(name, type, ...) _mm256_##name##_##type(__VA_ARGS__)
#elif defined(__SSE2__)
#define QQ_INTRINSIC(name, type, ...) _mm_##name##_##type(__VA_ARGS__)
#endif

// If either is NaN, vmin and vmax give b.
template <Vector V>
QQ_INLINE V vmin(V a, V b) {
#ifdef QQ_INTRINSIC
  if constexpr (std::is_same_v<LaneOf<V>, double>) return QQ_INTRINSIC(min, pd, a, b);
  if constexpr (std::is_same_v<LaneOf<V>, float>) return QQ_INTRINSIC(min, ps, a, b);
#endif
  return a < b ? a : b;
}

template <Vector V>
QQ_INLINE V vmax(V a, V b) {
#ifdef QQ_INTRINSIC
  if constexpr (std::is_same_v<LaneOf<V>, double>) return QQ_INTRINSIC(max, pd, a, b);
  if constexpr (std::is_same_v<LaneOf<V>, float>) return QQ_INTRINSIC(max, ps, a, b);
#endif
  return a > b ? a : b;
}

template <Vector V>
QQ_INLINE V vsqrt(V a) {
#ifdef QQ_INTRINSIC
  if constexpr (std::is_same_v<LaneOf<V>, double>) return QQ_INTRINSIC(sqrt, pd, a);
  if constexpr (std::is_same_v<LaneOf<V>, float>) return QQ_INTRINSIC(sqrt, ps, a);
#endif
  for (std::size_t i = 0; i < lanes<LaneOf<V>>; ++i) a[i] = std::sqrt(a[i]);
  return a;
}

template <Vector V>
QQ_INLINE V vabs(V a) {
  return (V)((MaskOf<V>)a & ~(MaskOf<V>)(-V{}));
}

// Whether a comparison holds in any lane.
template <Vector Mask>
QQ_INLINE bool any(Mask mask) {
#if defined(__AVX512F__)
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(__AVX2__)
  return _mm256_movemask_epi8((__m256i)mask) != 0;
#elif defined(__SSE2__)
  return _mm_movemask_epi8((__m128i)mask) != 0;
#else
  const auto halves = (Vec<std::int64_t>)mask;
  return (halves[0] | halves[1]) != 0;
#endif
}

// Lane i of the result is lane i ^ Bit.
template <std::size_t Bit, Vector V, std::size_t... I>
QQ_INLINE V swap_lanes(V v, std::index_sequence<I...>) {
#if defined(__clang__)
  return __builtin_shufflevector(v, v, (I ^ Bit)...);
#else
  return __builtin_shuffle(v, MaskOf<V>{(I ^ Bit)...});
#endif
}

template <Vector V, std::size_t Bit = 1>
QQ_INLINE V least_in_all_lanes(V v) {
  constexpr std::size_t count = lanes<LaneOf<V>>;
  if constexpr (Bit == count) {
    return v;
  } else {
    return least_in_all_lanes<V, 2 * Bit>(
        vmin(v, swap_lanes<Bit>(v, std::make_index_sequence<count>{})));
  }
}

// table[index] in each lane. The table can be read for a vector past its `size`.
QQ_INLINE Vec<float> look_up(const float* table, [[maybe_unused]] std::size_t size,
                             Vec<std::int32_t> index) {
  Vec<float> found{};
#if defined(__AVX2__)
  // Permuting a short table, a vector at a time, is quicker than fetching each lane.
  if (size <= 6 * lanes<float>) {
    for (std::size_t first = 0; first < size; first += lanes<float>) {
#if defined(__AVX512F__)
      const Vec<float> part = QQ_INTRINSIC(permutexvar, ps, (__m512i)index, load(table + first));
#else
      const Vec<float> part = _mm256_permutevar8x32_ps(load(table + first), (__m256i)index);
#endif
      found = index >= int(first) ? part : found;
    }
    return found;
  }
#endif
  for (std::size_t i = 0; i < lanes<float>; ++i) found[i] = table[index[i]];
  return found;
}

template <Vector V>
QQ_INLINE LaneOf<V> lane_sum(V v) {
  LaneOf<V> sum = v[0];
  for (std::size_t i = 1; i < lanes<LaneOf<V>>; ++i) sum += v[i];
  return sum;
}

template <Vector V>
QQ_INLINE LaneOf<V> lane_max(V v) {
  LaneOf<V> most = v[0];
  for (std::size_t i = 1; i < lanes<LaneOf<V>>; ++i) most = v[i] > most ? v[i] : most;
  return most;
}

}  // namespace qq::QQ_ISA
