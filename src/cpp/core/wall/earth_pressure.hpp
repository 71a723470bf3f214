// Earth pressure on a vertical plane beside level ground, by the Japanese port standard.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <span>
#include <type_traits>
#include <vector>

#include "core/wall/diagram.hpp"

namespace qq {

// What the standard takes off a saturated unit weight, whatever the water itself weighs.
inline constexpr double soil_buoyancy = 10.0;

// Clay feels no earthquake from this far below the seabed.
inline constexpr double calm_depth = 10.0;

template <class T>
struct AngleOf {
  T sin{};
  T cos = 1 - T{};

  static AngleOf degrees(double value) {
    const double radians = value * (std::numbers::pi / 180);
    return {std::sin(radians), std::cos(radians)};
  }
  T tan() const { return sin / cos; }
};

using Angle = AngleOf<double>;

enum class Side { active, passive };

struct SoilLayer {
  double bottom;
  double unit_weight;
  double saturated_unit_weight;
  bool is_clay;
  double cohesion;  // of clay
  Angle friction;   // of sand
};

// Vertical stress, surcharge included. Free water above the ground is not part of it.
struct Overburden {
  double total;
  double effective;

  Overburden below(const SoilLayer& soil, double thickness, bool submerged) const {
    const double weight = submerged ? soil.saturated_unit_weight : soil.unit_weight;
    const double lift = submerged ? soil_buoyancy : 0;
    return {total + weight * thickness, effective + (weight - lift) * thickness};
  }
};

// k' / kh of a layer under water: (2σ + γsat h) / (2σ' + γ' h).
inline double apparent_ratio(Overburden top, Overburden bottom) {
  return (top.total + bottom.total) / (top.effective + bottom.effective);
}

// The k at which θ = atan k reaches φ, or δ + θ a right angle. No wedge stands from there on.
inline double wedge_limit(Angle phi, Angle delta) {
  return phi.sin * delta.sin < phi.cos * delta.cos ? phi.tan() : delta.cos / delta.sin;
}

// Mononobe and Okabe's Ka cos δ, or Kp cos δ for a wall friction of -δ. Each function of θ is
// expanded in k = tan θ, and cos θ then cancels. Kp is multiplied by the conjugate of its bracket,
// which leaves no difference of near numbers. It has a pole where φ + δ is a right angle.
template <Side side, class T>
[[gnu::always_inline]] inline T horizontal_coefficient(T k, AngleOf<T> phi, AngleOf<T> delta) {
  const T cos_delta_theta = delta.cos - k * delta.sin;
  const T sines = (phi.sin * delta.cos + phi.cos * delta.sin) * (phi.sin - k * phi.cos);
  const T root = lanewise::vsqrt(lanewise::vabs(cos_delta_theta * sines));
  const T bracket = cos_delta_theta + sines + 2 * root;
  if constexpr (side == Side::active) {
    const T cos_phi_theta = phi.cos + k * phi.sin;
    return delta.cos * (cos_phi_theta * cos_phi_theta / bracket);
  } else {
    const T cos_phi_delta = lanewise::at_least(phi.cos * delta.cos - phi.sin * delta.sin, 1e-3);
    return delta.cos * (bracket / (cos_phi_delta * cos_phi_delta));
  }
}

// The tangent of an angle that a design report has rounded to 0.1°.
[[gnu::cold, gnu::noinline]] inline double report_tangent(double tangent) {
  constexpr double step = std::numbers::pi / 1800;
  return std::tan(std::round(std::atan(tangent) / step) * step);
}

// k, or k' under water, as a design report prints it. The nudge rounds an exact half up.
[[gnu::cold, gnu::noinline]] inline double report_coefficient(double kh, double ratio) {
  return ratio == 1 ? kh : std::round(kh * ratio * 100 + 1e-9) / 100;
}

// The k at which tan ζ reaches 0. The pressure of clay has no root from there on.
inline double clay_limit(double stress, double surcharge, double cohesion) {
  return 2 * cohesion / (stress + surcharge);
}

// σ sin(ζ + θ) / (cos θ sin ζ) - c / (cos ζ sin ζ), in tan ζ and k = tan θ. It may be negative.
template <class T>
[[gnu::always_inline]] inline T clay_pressure(T k, T stress, T surcharge, T cohesion,
                                              [[maybe_unused]] bool rounded) {
  const T squared = 1 - (stress + surcharge) * k / (2 * cohesion);
  T tan_zeta = lanewise::vsqrt(lanewise::at_least(squared, 1e-32));
  if constexpr (std::is_same_v<T, double>) {
    if (rounded) tan_zeta = report_tangent(std::max(tan_zeta, 1e-3));
  }
  return k == 0 ? stress - 2 * cohesion
                : stress + (stress * k - cohesion * (1 + tan_zeta * tan_zeta)) / tan_zeta;
}

// The active pressure of a band of clay under the effective `stress`.
template <class T>
[[gnu::always_inline]] inline TrapezoidOf<T> clay_piece(T k, const TrapezoidOf<T>& stress,
                                                        T surcharge, T cohesion,
                                                        bool rounded = false) {
  const T first = clay_pressure(k, stress.at_top, surcharge, cohesion, rounded);
  const T last = clay_pressure(k, stress.at_bottom, surcharge, cohesion, rounded);
  return TrapezoidOf<T>{stress.top, stress.bottom, first, last}.compressive();
}

// The same between the seabed and the calm depth, at which two levels `stress` is then given.
template <class T>
[[gnu::always_inline]] inline TrapezoidOf<T> fading_clay_piece(T k, const TrapezoidOf<T>& stress,
                                                               T surcharge, T cohesion, T seabed,
                                                               bool rounded = false) {
  const auto [top, bottom, upper, lower] = stress;
  const T first = clay_pressure(k, upper, surcharge, cohesion, rounded);
  const T gradient = lanewise::at_least(lower - 2 * cohesion - first, 0) * (1 / calm_depth);
  const T at_top = first + gradient * (seabed - top),
          at_bottom = first + gradient * (seabed - bottom);
  return TrapezoidOf<T>{top, bottom, at_top, at_bottom}.compressive();
}

// The ground on one side of a wall.
struct Backfill {
  double top;
  double bottom;  // where the wall ends; the last layer reaches it
  double water;
  double seabed;
  double surcharge;
  Angle wall_friction;
  std::vector<SoilLayer> layers;
};

// The two differ at kh = 0 only for clay just below the seabed.
enum class Rules { at_rest, earthquake };

// One piece of a diagram.
struct EarthPressure {
  Trapezoid horizontal;  // less the part in which clay would pull
  double downward;       // the friction on the wall, over the horizontal pressure
  double coefficient;    // K cos δ of sand, and 0 for clay
};

// The ground cut into bands, with all that does not depend on kh worked out once.
template <Side side>
class EarthSide {
 public:
  enum class Kind { sand, clay, fading_clay };

  struct Band {
    Kind kind;
    Trapezoid stress;  // effective; for fading clay, at the seabed and at the calm depth
    double ratio;      // k / kh
    double limit;      // the k from which it has no wedge or no root
    double cohesion;
    Angle friction;
    std::size_t layer;
  };

  // `rounded` rounds k', θ and ζ as design reports do.
  void prepare(const Backfill& ground, Rules rules, bool rounded = false);

  std::span<const Band> bands() const { return bands_; }
  Angle wall_friction() const { return delta_; }
  double surcharge() const { return surcharge_; }

  // The least kh at which some band that reaches above `level` has no wedge or no root, unrounded.
  double limit(double level = -everywhere) const;

  // Whether the diagram exists above `level`. Clay needs no root where nothing shakes it.
  bool stands(double kh, double level = -everywhere) const;

  // Calls `visit(EarthPressure)` for each band that reaches above `level`, from the top down.
  // Needs `stands(kh, level)`.
  template <class Visit>
  void diagram(double kh, Visit visit, double level = -everywhere) const {
    for (const Band& band : bands_) {
      if (band.stress.top <= level) break;
      visit(pressure(band, kh));
    }
  }

  // k, or k' under water.
  double coefficient(const Band& band, double kh) const {
    return rounded_ ? report_coefficient(kh, band.ratio) : kh * band.ratio;
  }

  [[gnu::always_inline]] EarthPressure pressure(const Band& band, double kh) const {
    const auto [top, bottom, upper, lower] = band.stress;
    const double k = tan_theta(band, kh);
    if (band.kind == Kind::sand) {
      const double across = horizontal_coefficient<side>(k, band.friction, delta_);
      const double downward = side == Side::active ? tan_delta_ : -tan_delta_;
      return {band.stress.times(across), downward, across};
    }
    if constexpr (side == Side::passive) {
      return {{top, bottom, upper + 2 * band.cohesion, lower + 2 * band.cohesion}, 0, 0};
    }
    if (band.kind == Kind::clay) {
      return {clay_piece(k, band.stress, surcharge_, band.cohesion, rounded_), 0, 0};
    }
    return {fading_clay_piece(k, band.stress, surcharge_, band.cohesion, seabed_, rounded_), 0, 0};
  }

 private:
  static constexpr double everywhere = std::numeric_limits<double>::infinity();

  double tan_theta(const Band& band, double kh) const {
    return rounded_ ? report_tangent(coefficient(band, kh)) : kh * band.ratio;
  }

  std::vector<Band> bands_;
  Angle delta_;
  double tan_delta_ = 0;
  double surcharge_ = 0;
  double seabed_ = 0;
  bool rounded_ = false;
};

using ActiveSide = EarthSide<Side::active>;
using PassiveSide = EarthSide<Side::passive>;

}  // namespace qq
