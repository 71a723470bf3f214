#include "core/wall/beam.hpp"

#include <algorithm>
#include <cmath>

namespace qq {
namespace {

// The load, the shear and the bending moment at a section. The shear is what the tie carries less
// the load above, so it falls through 0 where the span's moment peaks.
struct Section {
  double load;
  double shear;
  double moment;
};

Section sum(const Section& a, const Section& b) {
  return {a.load + b.load, a.shear + b.shear, a.moment + b.moment};
}

// Westergaard's load scale·sqrt(depth) and its two integrals from the water's surface.
Section dynamic_water(double scale, double depth) {
  if (depth <= 0) return {0, 0, 0};
  const double load = scale * std::sqrt(depth), force = 2.0 / 3 * load * depth;
  return {load, -force, -0.4 * force * depth};
}

// A stretch of the beam in which the earth and the residual water press in a straight line.
struct Stretch {
  Section start;  // less the dynamic water
  double gradient;
  double depth;  // of its top below the front water
  double scale;

  Section straight(double s) const {
    const auto [load, shear, moment] = start;
    return {load + gradient * s, shear - s * (load + 0.5 * gradient * s),
            moment + s * (shear - s * (0.5 * load + gradient * s * (1.0 / 6)))};
  }

  Section at(double s) const { return sum(straight(s), dynamic_water(scale, depth + s)); }

  // The peak between two sections whose shears differ in sign, by Newton's method in a bracket.
  // Its `elevation` is the distance down the stretch.
  Bending peak(double from, const Section& first, double to, const Section& last) const {
    // The root if the load were straight between the two, as it all but is.
    const double length = to - from, per_length = 1 / length, rise = last.load - first.load;
    const double slope = rise * per_length;
    const double load = (first.shear - last.shear) * per_length - 0.5 * rise;
    const double root = std::sqrt(std::fabs(load * load + 2 * slope * first.shear));
    double s = from + 2 * first.shear / (load + std::copysign(root, first.shear));
    for (int step = 0;; ++step) {
      if (!(s >= from && s <= to)) s = 0.5 * (from + to);
      const Section here = at(s);
      const double move = here.shear / here.load;
      // The top of the cubic through this section, which is off by the move's fourth power.
      if (std::fabs(move) < 1e-3 * length) {
        const double bend =
            (gradient + (depth + s > 0 ? 0.5 * scale / std::sqrt(depth + s) : 0)) * move * move;
        return {here.moment + move * (0.5 * here.shear - bend * (1.0 / 6)),
                s + move - 0.5 * bend / here.load};
      }
      if (step == 60 || here.shear == 0) return {here.moment, s};
      ((here.shear > 0) == (first.shear > 0) ? from : to) = s;
      s += move;
    }
  }
};

}  // namespace

void Beam::prepare(const ActiveSide& earth, const Water& water, double crown, double tie,
                   double seabed) {
  earth_ = &earth;
  water_ = water;
  crown_ = crown;
  tie_ = tie;
  seabed_ = seabed;
  water_moment_ = {residual_water_thrust(water, crown, seabed).moment,
                   dynamic_water_thrust(water, crown, seabed).moment};
  dynamic_scale_ = dynamic_water_scale(water, seabed);
}

Bending Beam::largest_moment(double kh) {
  pieces_.clear();
  double about_seabed = water_moment_.at(kh);
  const auto keep = [&](const EarthPressure& pressure) {
    const Trapezoid piece = pressure.horizontal.above(seabed_);
    about_seabed += piece.moment_about(seabed_);
    if (piece.top > piece.bottom) pieces_.push_back(piece);
  };
  earth_->diagram(kh, keep, seabed_);
  const double reaction = about_seabed / (tie_ - seabed_), scale = kh * dynamic_scale_;

  Bending largest{0, tie_};
  const auto consider = [&](double moment, double elevation) {
    if (std::fabs(moment) > largest.moment) largest = {std::fabs(moment), elevation};
  };
  // Water that stands over the crown presses on nothing there.
  Section curve = dynamic_water(scale, water_.front - crown_);
  Section carried{0, -curve.shear, -curve.moment};
  auto piece = pieces_.begin();
  for (double top = crown_, bottom; top > seabed_; top = bottom) {
    if (piece != pieces_.end() && piece->bottom >= top) ++piece;
    const bool pressed = piece != pieces_.end() && piece->top >= top;
    bottom = piece == pieces_.end() ? seabed_ : pressed ? piece->bottom : piece->top;
    for (const double level : {tie_, water_.front, water_.residual}) {
      if (level < top) bottom = std::max(bottom, level);
    }
    double gradient = water_.unit_weight * ((top <= water_.residual) - (top <= water_.front));
    carried.load = residual_pressure(water_, top);
    if (pressed) {
      const double earth = piece->gradient();
      gradient += earth;
      carried.load += piece->at_top + earth * (piece->top - top);
    }
    if (top == tie_) carried.shear += reaction;

    const Stretch stretch{carried, gradient, water_.front - top, scale};
    carried = stretch.straight(top - bottom);
    // Under a load of one sign the shear has one zero at most. A higher sea can reverse the load.
    const bool reversed = std::min(stretch.start.load, carried.load) < -1e-9;
    const int parts = reversed ? 16 : 1;
    const double length = reversed ? (top - bottom) / 16 : top - bottom;
    Section first = sum(stretch.start, curve);
    for (int i = 0; i < parts; ++i) {
      const double s = (i + 1) * length;
      curve = dynamic_water(scale, stretch.depth + s);
      const Section last = sum(reversed ? stretch.straight(s) : carried, curve);
      consider(last.moment, top - s);
      if (first.shear * last.shear < 0) {
        const Bending peak = stretch.peak(i * length, first, s, last);
        consider(peak.moment, top - peak.elevation);
      }
      first = last;
    }
  }
  return largest;
}

}  // namespace qq
