// Reciprocals and roots. In single precision, where the processor has estimates of them, one Newton
// step on the estimate is several times faster than a division.
#pragma once

#include "core/runtime/simd.hpp"

namespace qq::QQ_ISA {

template <Vector V>
QQ_INLINE V reciprocal(V a) {
#if defined(__AVX512F__)
  if constexpr (std::is_same_v<LaneOf<V>, float>) {
    const V r = QQ_INTRINSIC(rcp14, ps, a);
    return r + r * (1 - a * r);
  }
#endif
  return 1 / a;
}

// Good to four digits.
template <Vector V>
QQ_INLINE V rough_reciprocal(V a) {
#if defined(__AVX512F__)
  if constexpr (std::is_same_v<LaneOf<V>, float>) return QQ_INTRINSIC(rcp14, ps, a);
#endif
  return 1 / a;
}

// For a > 0.
template <Vector V>
QQ_INLINE V reciprocal_root(V a) {
#if defined(__AVX512F__)
  if constexpr (std::is_same_v<LaneOf<V>, float>) {
    const V r = QQ_INTRINSIC(rsqrt14, ps, a);
    return r + 0.5f * r * (1 - a * r * r);
  }
#endif
  return 1 / vsqrt(a);
}

// 0 for a <= 0.
template <Vector V>
QQ_INLINE V root(V a) {
  a = vmax(a, V{});
#if defined(__AVX512F__)
  if constexpr (std::is_same_v<LaneOf<V>, float>) return a * reciprocal_root(a + 1e-30f);
#endif
  return vsqrt(a);
}

template <Vector V>
QQ_INLINE V vclamp(V a, V low, V high) {
  return vmin(vmax(a, low), high);
}

}  // namespace qq::QQ_ISA
