// What lets one formula serve both a double and, in a kernel, a vector with one wall in each lane.
// Such a formula chooses with `?:` where it would branch.
#pragma once

#include <cmath>

#ifdef QQ_ISA
#include "core/runtime/simd.hpp"
#endif

namespace qq::lanewise {

inline double vsqrt(double a) { return std::sqrt(a); }
inline double vabs(double a) { return std::fabs(a); }
inline double vmax(double a, double b) { return a > b ? a : b; }

#ifdef QQ_ISA
using QQ_ISA::vabs, QQ_ISA::vmax, QQ_ISA::vsqrt;
#endif

template <class T>
[[gnu::always_inline]] inline T at_least(T value, double floor) {
  return vmax(value, floor - T{});
}

}  // namespace qq::lanewise
