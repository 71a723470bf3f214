// Factors of safety, and the least seismic coefficient at which one falls to 1.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace qq {

// The design state. Walls are read for one, since it sets their surcharge and Rowe's constants.
enum class State { level1, permanent };

// The two sides of one mode's check.
struct Balance {
  double resistance;
  double action;

  double factor() const {
    if (resistance <= 0) return 0;
    return action > 0 ? resistance / action : std::numeric_limits<double>::infinity();
  }

  // Positive where the factor is above 1.
  double margin() const { return resistance - std::max(action, 0.0); }
};

// The last kh that is tried short of a limit at which the earth pressure ceases to exist.
inline double just_below(double limit) { return limit * (1 - 1e-12); }

namespace failure {

struct Point {
  double kh;
  double margin;
};

// The root between a safe point and a failed one, by Anderson and Björck's (1973) false position.
// Every fourth step bisects, since the pressure of clay has a pole.
template <class Margin>
double root_between(Margin& margin, Point safe, Point failed) {
  Point old = safe, last = failed;
  for (int step = 1; step <= 200 && last.margin != 0; ++step) {
    const double span = old.kh - last.kh;
    if (std::fabs(span) <= 1e-13 * last.kh) break;
    const double share = last.margin / (last.margin - old.margin);
    const bool slow = step > 4 && step % 4 == 0;
    const double kh = last.kh + span * (slow ? 0.5 : std::clamp(share, 1e-9, 1 - 1e-9));
    const Point next{kh, margin(kh)};
    if (std::fabs(next.margin) <= 1e-13 * safe.margin) return kh;
    if ((next.margin > 0) == (last.margin > 0)) {
      const double shrink = 1 - next.margin / last.margin;
      old.margin *= shrink > 1e-3 ? shrink : 0.5;
    } else {
      old = last;
    }
    last = next;
  }
  return last.kh;
}

// The bottom of a valley whose `middle` is lower than its ends, or the first failed point met.
template <class Margin>
Point valley_floor(Margin& margin, double left, Point middle, double right) {
  constexpr double golden = 0.381966;
  for (int step = 0; step < 24 && middle.margin > 0; ++step) {
    const double far = right - middle.kh > middle.kh - left ? right : left;
    const double kh = middle.kh + golden * (far - middle.kh);
    Point other{kh, margin(kh)};
    if (other.margin < middle.margin) std::swap(other, middle);
    (other.kh < middle.kh ? left : right) = other.kh;
  }
  return middle;
}

// Shares of the limit. They crowd towards it, where the pressure grows like a square root.
inline constexpr std::array<double, 12> stations{0.002, 0.12, 0.24, 0.36, 0.48,   0.6,
                                                 0.72,  0.84, 0.93, 0.98, 0.9995, 1.0};

}  // namespace failure

// The least kh at which `margin(kh)` is 0 or less, or else `limit`, where every factor drops to 0.
//
// A margin can fall and rise again, as the wall friction on a wide wall grows. So the search walks
// up from 0 and looks into each valley, rather than bracketing the whole range.
template <class Margin>
double first_failure(Margin margin, double limit) {
  using failure::Point;
  if (!(limit > 0)) return 0;
  Point last{0, margin(0.0)}, before = last;
  if (last.margin <= 0) return 0;
  for (const double share : failure::stations) {
    const double kh = share * just_below(limit);
    const Point next{kh, margin(kh)};
    if (next.margin <= 0) return failure::root_between(margin, last, next);
    if (last.margin < before.margin && last.margin < next.margin) {
      const Point floor = failure::valley_floor(margin, before.kh, last, next.kh);
      if (floor.margin <= 0) return failure::root_between(margin, before, floor);
    }
    before = last;
    last = next;
  }
  return limit;
}

}  // namespace qq
