// The least size, in whole millimetres, at which a wall passes.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "core/wall/failure.hpp"

namespace qq::design {

inline constexpr double none = std::numeric_limits<double>::infinity();

// m γS S / (γR R), with `factor` = m γS / γR. It passes at 1 or less.
inline double design_ratio(const Balance& mode, double factor) {
  const double reserve = mode.factor();
  return reserve > 0 ? factor / reserve : none;
}

// The first of the whole numbers from `stations.front()` to `stations.back()` at which `ratio` is 1
// or less, or else `none`.
//
// A larger wall can fail where a smaller one passes: on a mound, or with its tip in soft clay. So
// the search walks up through the stations and looks into each valley between them.
template <class Ratio>
double least_passing(Ratio ratio, std::span<const double> stations) {
  using failure::Point;  // whose kh is here a size, and whose margin the ratio less 1
  if (stations.empty()) return none;
  auto excess = [&](double size) { return ratio(std::round(size)) - 1; };
  // False position closes a smooth ratio in three or four steps. Bisection does the rest.
  const auto edge = [&](Point fails, Point passes) {
    for (int step = 0; passes.kh - fails.kh > 1; ++step) {
      const bool smooth = step < 5 && fails.margin < none;
      const double share = smooth ? fails.margin / (fails.margin - passes.margin) : 0.5;
      const double size = std::clamp(std::round(std::lerp(fails.kh, passes.kh, share)),
                                     fails.kh + 1, passes.kh - 1);
      const Point next{size, excess(size)};
      (next.margin <= 0 ? passes : fails) = next;
    }
    // Rounded coefficients make a ratio jump, so a centimetre less is tried too.
    double least = passes.kh;
    while (least - 10 >= stations.front() && excess(least - 10) <= 0) least -= 10;
    return least;
  };

  Point last{stations.front(), excess(stations.front())}, before{last.kh, none};
  if (last.margin <= 0) return last.kh;
  for (const double size : stations.subspan(1)) {
    const Point next{size, excess(size)};
    if (last.margin < before.margin && last.margin < next.margin) {
      const Point floor = failure::valley_floor(excess, before.kh, last, next.kh);
      if (floor.margin <= 0) return edge(before, {std::round(floor.kh), floor.margin});
    }
    if (next.margin <= 0) return edge(last, next);
    before = last;
    last = next;
  }
  return none;
}

}  // namespace qq::design
