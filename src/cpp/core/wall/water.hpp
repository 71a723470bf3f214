// Water pressure on a wall between the elevations `top` and `bottom`. Moments are about `bottom`.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/wall/diagram.hpp"

namespace qq {

struct Water {
  double front;
  double residual;
  double unit_weight;
};

// The still pressure behind the wall less that in front.
inline double residual_pressure(const Water& water, double level) {
  return water.unit_weight *
         (std::max(water.residual - level, 0.0) - std::max(water.front - level, 0.0));
}

// Between the two water levels, and below both. Either piece may have no height.
inline std::array<Trapezoid, 2> residual_diagram(const Water& water, double top, double bottom) {
  const auto piece = [&](double from, double to) {
    return Trapezoid{from, to, residual_pressure(water, from), residual_pressure(water, to)};
  };
  const double upper = std::clamp(std::max(water.front, water.residual), bottom, top);
  const double lower = std::clamp(std::min(water.front, water.residual), bottom, top);
  return {piece(upper, lower), piece(lower, bottom)};
}

inline Thrust residual_water_thrust(const Water& water, double top, double bottom) {
  Thrust thrust;
  for (const Trapezoid& piece : residual_diagram(water, top, bottom)) thrust.add(piece, bottom);
  return thrust;
}

// Westergaard's pressure over the root of the depth, for kh = 1.
inline double dynamic_water_scale(const Water& water, double bottom) {
  return 7.0 / 8 * water.unit_weight * std::sqrt(std::max(water.front - bottom, 0.0));
}

// Westergaard's 7/8 kh γw sqrt(H y) at the depth y in water H deep, for kh = 1.
inline Thrust dynamic_water_thrust(const Water& water, double top, double bottom) {
  const double depth = water.front - bottom;
  if (depth <= 0) return {};
  const double over = std::max(water.front - top, 0.0) / depth;  // the share above the wall
  const double over_force = over * std::sqrt(over);
  const double whole = 7.0 / 12 * water.unit_weight * depth * depth;
  const double force = whole * (1 - over_force);
  return {force, depth * (force - 0.6 * whole * (1 - over_force * over))};
}

}  // namespace qq
