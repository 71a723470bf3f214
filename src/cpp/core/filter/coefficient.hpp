// From a filtered motion to the acting seismic coefficient (Fukunaga et al. 2016, sections 3 to 5).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

#include "core/runtime/parallel.hpp"

namespace qq {

// The numbers of quayquake.Formula, which explains them. A limit that is absent is infinite.
struct Formula {
  double b_height, b_back, b_under, b0;
  double b_floor, b_min_slope, b_min0, b_max_slope, b_max0;
  double p1, p0, k1, exponent, k0, cube_root_above_gal, kh_min, kh_max;
};

// The level b of the filter. Where its limits cross, the lower one holds.
inline double filter_level(const Formula& f, double height, double t_back, double t_under) {
  const double b =
      f.b_height * height / 15 + f.b_back * t_back / 0.8 + f.b_under * t_under / 0.4 + f.b0;
  return std::max({std::min(b, f.b_max_slope * height + f.b_max0),
                   f.b_min_slope * height + f.b_min0, f.b_floor});
}

// The reduction p for a short motion.
inline double duration_factor(const Formula& f, double peak, double srss) {
  if (peak == 0 || srss == 0) return 1;
  return std::clamp(f.p1 * std::log(srss / peak) + f.p0, 0.0, 1.0);
}

inline double displacement_factor(const Formula& f, double allowable_cm) {
  return f.k1 * std::pow(allowable_cm / 10, f.exponent);
}

inline double acting_coefficient(const Formula& f, double displacement_factor, double alpha_c) {
  const double ratio = alpha_c / 980;
  // Noda et al. (1975): strong motions count with their cube root.
  const double effective = alpha_c > f.cube_root_above_gal ? std::cbrt(ratio) / 3 : ratio;
  return std::min(std::max(displacement_factor * effective + f.k0, f.kh_min), f.kh_max);
}

// Peak and SRSS of motions after the formula's filter at b = 1.
struct FilteredMotions {
  std::span<const double> peak, srss;
};

struct WallSites {
  std::span<const double> height, t_back, t_under, allowable_cm;
};

// `kh` is always written; the others are written all or none.
struct ActingOutput {
  double *kh, *b, *alpha_f, *srss, *p, *alpha_c;
};

// Every motion on every wall, or if `paired`, motion i on wall i.
void acting_coefficients(const Run& run, const Formula& formula, const FilteredMotions& motions,
                         const WallSites& walls, bool paired, const ActingOutput& out);

}  // namespace qq
