// The kh at which a load that never falls reaches a capacity, for one wall in each lane.
#pragma once

#include "core/runtime/simd.hpp"

namespace qq::QQ_ISA {

// It works in x = 1 - sqrt(1 - kh / limit), in which the pressure of sand is smooth up to the limit
// and that of clay has a simple pole. A ratio of two straight lines through the last three points
// fits both (Jarratt and Nudds, 1965), and bisection guards it.
//
// The lanes step together, and each keeps the first answer that it finds, so none feels another.
// Searches for several capacities share their first and last points.
template <class Load>
class RisingLoad {
  using V = Vec<double>;
  using Mask = MaskOf<V>;

 public:
  RisingLoad(Load load, V limit) : load_(load), limit_(limit), at_rest_(load_(V{})) {}

  V at_rest() const { return at_rest_; }

  // `limit` where it never does, and 0 in the lanes that are not `wanted`.
  V reaches(V capacity, Mask wanted) {
    Mask live = wanted & (at_rest_ < capacity), bracketed{};
    V found{};
    const auto finish = [&](Mask where, V kh) {
      found = (live & where) ? kh : found;
      live &= ~where;
    };
    if (!any(live)) return found;
    V a{}, b{}, c = splat(start), safe{}, failed = splat(end);
    V fa{}, fb = at_rest_ - capacity, fc = once(at_start_, start) - capacity;
    for (int step = 0; step < 200; ++step) {
      safe = fc < 0 ? c : safe;
      failed = fc < 0 ? failed : c;
      bracketed |= fc >= 0;
      const V da = a - c, db = b - c;
      const V move = step == 0
                         ? db * fc / (fc - fb)
                         : da * db * fc * (fa - fb) / (db * fb * (fa - fc) - da * fa * (fb - fc));
      const V x = c + move;
      const Mask inside = (x >= safe) & (x <= failed);
      const Mask trusted = step > 6 && step % 2 == 0 ? Mask{} : inside;
      if (step > 0) {
        // The error of x is about the product of its distances from the three points.
        const Mask close = (vabs(move) < 1e-5 * x) & (vabs(move * da * db) < 1e-11 * x);
        // A flat stretch of the load also gives a small move, far from the root.
        const V left = vabs(fc), gap = capacity - at_rest_;
        const Mask fitted = close & (x < 0.99) & (left < 1e-3 * gap);
        const Mask settled = (vabs(move) < 1e-13) & (left < 1e-6 * gap);
        finish(inside & (fitted | settled), kh_at(x));
      }
      finish(bracketed & (failed - safe < 1e-12 * failed), kh_at(failed));

      a = b, fa = fb, b = c, fb = fc;
      const Mask to_end = ~(bracketed | trusted);
      c = to_end ? splat(end) : trusted ? x : 0.5 * (safe + failed);
      if (any(live & to_end)) {
        fc = once(at_end_, end) - capacity;
        finish(to_end & (fc < 0), limit_);
      }
      if (!any(live)) return found;
      if (any(live & ~to_end)) fc = to_end ? fc : load_(kh_at(c)) - capacity;
    }
    return live ? kh_at(failed) : found;
  }

 private:
  static constexpr double start = 0.45, end = 1 - 1e-6;

  struct Kept {
    V load{};
    bool known = false;
  };

  V once(Kept& kept, double x) {
    if (!kept.known) kept = {load_(kh_at(splat(x))), true};
    return kept.load;
  }

  V kh_at(V x) const { return limit_ * x * (2 - x); }

  Load load_;
  V limit_;
  V at_rest_;
  Kept at_start_;
  Kept at_end_;
};

}  // namespace qq::QQ_ISA
