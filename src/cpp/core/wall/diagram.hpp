// Pressure diagrams on a vertical plane, as straight pieces.
#pragma once

namespace qq {

// A pressure that runs straight from `at_top` to `at_bottom` between two elevations.
struct Trapezoid {
  double top;
  double bottom;
  double at_top;
  double at_bottom;

  double force() const { return 0.5 * (at_top + at_bottom) * (top - bottom); }

  // Positive for a pressure that acts above `level`.
  double moment_about(double level) const {
    const double height = top - bottom;
    return force() * (bottom - level) + (2 * at_top + at_bottom) * height * height * (1.0 / 6);
  }

  double gradient() const { return (at_bottom - at_top) / (top - bottom); }

  // The part above `level`, which is empty if the whole lies below.
  Trapezoid above(double level) const {
    if (level <= bottom) return *this;
    if (level >= top) return {level, level, 0, 0};
    return {top, level, at_top, at_top + gradient() * (top - level)};
  }

  // The part that is above zero: soil does not pull on a wall.
  Trapezoid compressive() const {
    if (at_top >= 0 && at_bottom >= 0) return *this;
    if (at_top <= 0 && at_bottom <= 0) return {top, bottom, 0, 0};
    const double zero = top + (bottom - top) * at_top / (at_top - at_bottom);
    return at_top < 0 ? Trapezoid{zero, bottom, 0, at_bottom} : Trapezoid{top, zero, at_top, 0};
  }
};

// A horizontal force, positive seaward, and its moment about some level.
struct Thrust {
  double force = 0;
  double moment = 0;

  void add(const Trapezoid& pressure, double level) {
    force += pressure.force();
    moment += pressure.moment_about(level);
  }
};

}  // namespace qq
