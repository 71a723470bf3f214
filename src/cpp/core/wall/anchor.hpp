// The anchors of a sheet-pile wall (NILIM Technical Note 920, 2.8 to 2.11), in kN and m.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/wall/earth_pressure.hpp"
#include "core/wall/failure.hpp"

namespace qq {

// The PHRI method's ks from the growth of N per metre, or its kc from N.
inline double lateral_subgrade(bool s_type, double blows) {
  return s_type ? 592 * std::pow(blows, 0.654) : 540 * std::pow(blows, 0.648);
}

// log10 of a quantity is constant + stiffness log10(EI) + ground log10(B k) + load log10(T).
struct PhriLaw {
  double constant;
  double stiffness;
  double ground;
  double load;
};

// For a free head loaded at ground level: in C-type ground, then in S-type.
using PhriLaws = std::array<PhriLaw, 2>;
inline constexpr PhriLaws phri_moment{
    {{-0.28846, 1.0 / 5, -2.0 / 5, 6.0 / 5}, {-0.05825, 1.0 / 7, -2.0 / 7, 8.0 / 7}}};
inline constexpr PhriLaws phri_zero_moment_depth{
    {{0.55205, 1.0 / 5, -2.0 / 5, 1.0 / 5}, {0.53473, 1.0 / 7, -2.0 / 7, 1.0 / 7}}};
inline constexpr PhriLaws phri_displacement{
    {{0.11328, -2.0 / 5, -6.0 / 5, 8.0 / 5}, {0.38958, -4.0 / 7, -6.0 / 7, 10.0 / 7}}};

struct VerticalPile {
  bool s_type;
  double width;
  double stiffness;  // EI
  double section_modulus;
  double yield_stress;
  double subgrade;

  double response(const PhriLaws& laws, double pull) const {
    const PhriLaw& law = laws[s_type];
    return std::exp(log_at_unit_pull(law) + law.load * std::log(pull));
  }

  // The pull at which the pile yields.
  double capacity() const {
    const PhriLaw& law = phri_moment[s_type];
    return std::exp((std::log(yield_stress * section_modulus) - log_at_unit_pull(law)) / law.load);
  }

  double log_at_unit_pull(const PhriLaw& law) const {
    return law.constant * std::numbers::ln10 + law.stiffness * std::log(stiffness) +
           law.ground * std::log(width * subgrade);
  }
};

// Equation 2.10. Sand has blows alone, and clay cohesion or adhesion alone.
inline double tip_pressure(double blows, double cohesion) { return 300 * blows + 6 * cohesion; }
inline double shaft_friction(double blows, double adhesion) { return 2 * blows + adhesion; }

struct RakedPile {
  Angle rake;  // from the vertical, with the foot away from the other pile
  double area;
  double bending_stress;
  double yield_stress;
  double weight;
  double tip_resistance;
  double shaft_resistance;

  // Equation 2.9.
  Balance stress(double axial) const {
    return {yield_stress, std::fabs(axial) / area + bending_stress};
  }
  double yield_force() const { return (yield_stress - bending_stress) * area; }
};

// An axial force that grows with the tie's pull.
struct AxialForce {
  double slack;
  double rate;

  double at(double pull) const { return slack + rate * pull; }
  double pull_for(double force) const { return (force - slack) / rate; }
};

// Two piles pinned at their heads. The seaward one is pushed, and the landward one pulled.
struct CoupledPiles {
  RakedPile push;
  RakedPile pull;
  double vertical_load;

  AxialForce compression() const {
    return {vertical_load * pull.rake.sin / spread(), pull.rake.cos / spread()};
  }
  AxialForce tension() const {
    return {-vertical_load * push.rake.sin / spread(), push.rake.cos / spread()};
  }
  double spread() const { return push.rake.sin * pull.rake.cos + push.rake.cos * pull.rake.sin; }

  // Of the pile that is nearer to yield.
  Balance stress(double tie) const {
    const Balance first = push.stress(compression().at(tie));
    const Balance second = pull.stress(tension().at(tie));
    return first.factor() <= second.factor() ? first : second;
  }

  // Equations 2.10 and 2.11.
  Balance pushing(double tie) const {
    return {push.tip_resistance + push.shaft_resistance, compression().at(tie) + push.weight};
  }
  Balance pulling(double tie) const {
    return {pull.weight + pull.shaft_resistance, tension().at(tie)};
  }

  // The pulls of the tie up to which each of the three holds.
  std::array<double, 3> capacities() const {
    const AxialForce pushed = compression(), pulled = tension();
    return {std::min(pushed.pull_for(push.yield_force()), pulled.pull_for(pull.yield_force())),
            pushed.pull_for(push.tip_resistance + push.shaft_resistance - push.weight),
            pulled.pull_for(pull.weight + pull.shaft_resistance)};
  }
};

}  // namespace qq
