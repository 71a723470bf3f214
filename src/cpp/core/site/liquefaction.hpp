// Liquefaction by the N-value chart with a waveform correction (Yamazaki and Emoto 2010).
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace qq::site {

// A penetration test below the water table. Stress is in kPa, and fines in per cent.
struct Sample {
  double depth, effective_stress, spt_n, fines, plasticity;
  double strength_scale;  // on the stress ratios of the strength curve
};

// The boundary between zones II and III. Neither coordinate falls from point to point.
struct Chart {
  std::span<const double> acceleration, n;
  // From this acceleration, or this N, F_L is a ratio of N values.
  double corner_acceleration, corner_n;
};

// Cycles to liquefaction against the stress ratio, which rises. Straight in logarithms, also
// beyond its ends.
struct Strength {
  std::span<const double> log_ratio, log_cycles;

  bool empty() const { return log_ratio.empty(); }
};

// What is kept of a history of shear stress.
struct Loading {
  double peak, cycles;
};

struct Assessment {
  double max_stress, cycles, n65, relative_density, alpha_eq, c_alpha, equivalent_n;
  double fl, fl_uncorrected, zone, zone_uncorrected;
  double damage, fl_damage;
};

// A half-wave counts if it reaches this share of the peak (section 4.1).
inline constexpr double effective_share = 0.6;

// Equations 4 and 8, which hold where they are negative.
inline double cycle_exponent(double relative_density) {
  return std::min(0.2 - 0.7 * relative_density, 0.0);
}

// c_alpha, equation 7.
inline double waveform_factor(double cycles, double relative_density) {
  return std::pow(cycles / 5, cycle_exponent(relative_density));
}

// c_2, equations 2 and 3.
inline double irregular_load_factor(double cycles, double relative_density) {
  return (4 * relative_density - 0.2) * std::pow(cycles, cycle_exponent(relative_density));
}

// All but the damage.
Assessment assess(const Sample& sample, Loading loading, const Chart& chart);

// Appendix A. `half_waves` holds the peak stress of each, and is overwritten.
void add_damage(const Sample& sample, std::span<double> half_waves, const Strength& strength,
                Assessment& to);

}  // namespace qq::site
