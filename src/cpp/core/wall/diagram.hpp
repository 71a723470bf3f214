// Pressure diagrams on a vertical plane, as straight pieces.
#pragma once

#include "core/wall/lanewise.hpp"

namespace qq {

// A pressure that runs straight from `at_top` to `at_bottom` between two elevations.
template <class T>
struct TrapezoidOf {
  T top;
  T bottom;
  T at_top;
  T at_bottom;

  T force() const { return 0.5 * (at_top + at_bottom) * (top - bottom); }

  // Positive for a pressure that acts above `level`.
  T moment_about(T level) const {
    const T height = top - bottom;
    return force() * (bottom - level) + (2 * at_top + at_bottom) * height * height * (1.0 / 6);
  }

  T gradient() const { return (at_bottom - at_top) / (top - bottom); }

  TrapezoidOf times(T factor) const { return {top, bottom, factor * at_top, factor * at_bottom}; }

  // The part above `level`, which is empty if the whole lies below.
  [[gnu::always_inline]] TrapezoidOf above(T level) const {
    const auto whole = level <= bottom, some = level < top;
    return {whole  ? top
            : some ? top
                   : level,
            whole ? bottom : level,
            whole  ? at_top
            : some ? at_top
                   : T{},
            whole  ? at_bottom
            : some ? at_top + gradient() * (top - level)
                   : T{}};
  }

  // The part that is above zero: soil does not pull on a wall.
  [[gnu::always_inline]] TrapezoidOf compressive() const {
    const T upper = lanewise::at_least(at_top, 0), lower = lanewise::at_least(at_bottom, 0);
    const T zero = top + (bottom - top) * at_top / (at_top - at_bottom);
    return {at_top < 0 && at_bottom > 0 ? zero : top, at_top > 0 && at_bottom < 0 ? zero : bottom,
            upper, lower};
  }
};

using Trapezoid = TrapezoidOf<double>;

// A moment that grows in a straight line with kh.
template <class T>
struct LinearMoment {
  T still;
  T shaken;

  T at(T kh) const { return still + kh * shaken; }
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
