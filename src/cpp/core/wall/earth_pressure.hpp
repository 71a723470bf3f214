// Active earth pressure on a vertical plane behind level ground, by the Japanese port standard.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "core/wall/diagram.hpp"

namespace qq {

// What the standard takes off a saturated unit weight, whatever the water itself weighs.
inline constexpr double soil_buoyancy = 10.0;

// Clay feels no earthquake from this far below the seabed.
inline constexpr double calm_depth = 10.0;

struct Angle {
  double sin = 0;
  double cos = 1;

  static Angle degrees(double value) {
    const double radians = value * (std::numbers::pi / 180);
    return {std::sin(radians), std::cos(radians)};
  }
  double tan() const { return sin / cos; }
};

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

// Mononobe and Okabe's Ka. Each function of θ is expanded in k = tan θ, and cos θ then cancels.
inline double active_coefficient(double k, Angle phi, Angle delta) {
  const double cos_phi_theta = phi.cos + k * phi.sin;
  const double cos_delta_theta = delta.cos - k * delta.sin;
  const double sines = (phi.sin * delta.cos + phi.cos * delta.sin) * (phi.sin - k * phi.cos);
  const double root = std::sqrt(std::fabs(cos_delta_theta * sines));
  return cos_phi_theta * cos_phi_theta / (cos_delta_theta + sines + 2 * root);
}

// The k at which tan ζ reaches 0. The pressure of clay has no root from there on.
inline double clay_limit(double stress, double surcharge, double cohesion) {
  return 2 * cohesion / (stress + surcharge);
}

// σ sin(ζ + θ) / (cos θ sin ζ) - c / (cos ζ sin ζ), in tan ζ and k = tan θ. It may be negative.
inline double clay_pressure(double k, double stress, double surcharge, double cohesion) {
  if (k == 0) return stress - 2 * cohesion;
  const double squared = 1 - (stress + surcharge) * k / (2 * cohesion);
  const double tan_zeta = std::sqrt(std::fmax(squared, 1e-32));
  return stress + (stress * k - cohesion * (1 + squared)) / tan_zeta;
}

// The ground behind a wall.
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

// One piece of the diagram.
struct EarthPressure {
  Trapezoid horizontal;
  double downward;  // the friction on the wall, over the horizontal pressure
};

// A backfill cut into bands, with all that does not depend on kh worked out once.
class ActiveSide {
 public:
  void prepare(const Backfill& backfill, Rules rules);

  // The least kh at which some band has no wedge or no root.
  double limit() const { return limit_; }

  // Whether the diagram exists. Clay needs no root where nothing shakes it.
  bool stands(double kh) const { return kh < limit_ || (kh == 0 && stands_unshaken_); }

  // Calls `visit(EarthPressure)` for each band, from the top down. Needs `stands(kh)`.
  template <class Visit>
  void diagram(double kh, Visit visit) const {
    for (const Band& band : bands_) visit(pressure(band, kh));
  }

 private:
  enum class Kind { sand, clay, fading_clay };

  struct Band {
    Kind kind;
    Trapezoid stress;  // effective; for fading clay, at the seabed and at the calm depth
    double ratio;      // k / kh
    double cohesion;
    Angle friction;
  };

  void add_band(Kind kind, const SoilLayer& soil, Trapezoid stress, double ratio);

  EarthPressure pressure(const Band& band, double kh) const {
    const auto [top, bottom, upper, lower] = band.stress;
    const double k = kh * band.ratio;
    if (band.kind == Kind::sand) {
      const double ka = active_coefficient(k, band.friction, delta_) * delta_.cos;
      return {{top, bottom, ka * upper, ka * lower}, tan_delta_};
    }
    const double first = clay_pressure(k, upper, surcharge_, band.cohesion);
    if (band.kind == Kind::clay) {
      const double last = clay_pressure(k, lower, surcharge_, band.cohesion);
      return {Trapezoid{top, bottom, first, last}.compressive(), 0};
    }
    const double gradient = std::fmax(lower - 2 * band.cohesion - first, 0) / calm_depth;
    const auto at = [&](double level) { return first + gradient * (seabed_ - level); };
    return {Trapezoid{top, bottom, at(top), at(bottom)}.compressive(), 0};
  }

  std::vector<Band> bands_;
  Angle delta_;
  double tan_delta_ = 0;
  double surcharge_ = 0;
  double seabed_ = 0;
  double limit_ = 0;
  bool stands_unshaken_ = true;
};

}  // namespace qq
