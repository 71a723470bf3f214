#include "core/wall/earth_pressure.hpp"

#include <algorithm>
#include <limits>

namespace qq {
namespace {

// A thinner band is rounding between two levels that are meant to be one. It carries no force,
// and must not set the limit on kh.
constexpr double sliver = 1e-9;

// The overburden at `bottom`, if one soil fills the ground from `top` down.
Overburden descend(Overburden above, const SoilLayer& soil, double top, double bottom,
                   double water) {
  const double level = std::clamp(water, bottom, top);
  return above.below(soil, top - level, false).below(soil, level - bottom, true);
}

}  // namespace

void ActiveSide::add_band(Kind kind, const SoilLayer& soil, Trapezoid stress, double ratio) {
  if (stress.top - stress.bottom < sliver) return;
  bands_.push_back({kind, stress, ratio, soil.cohesion, soil.friction});
  if (ratio == 0) return;
  const double shaken = kind == Kind::fading_clay ? stress.at_top : stress.at_bottom;
  const double k = kind == Kind::sand ? wedge_limit(soil.friction, delta_)
                                      : clay_limit(shaken, surcharge_, soil.cohesion);
  limit_ = std::min(limit_, k / ratio);
  if (kind == Kind::sand && k == 0) stands_unshaken_ = false;
}

void ActiveSide::prepare(const Backfill& backfill, Rules rules) {
  bands_.clear();
  delta_ = backfill.wall_friction;
  tan_delta_ = delta_.tan();
  surcharge_ = backfill.surcharge;
  seabed_ = backfill.seabed;
  limit_ = std::numeric_limits<double>::infinity();
  stands_unshaken_ = true;

  const double water = backfill.water, calm = seabed_ - calm_depth;
  double top = backfill.top;
  Overburden above{surcharge_, surcharge_}, at_seabed = above;
  for (const SoilLayer& soil : backfill.layers) {
    const bool fades = soil.is_clay && rules == Rules::earthquake;
    const bool last = &soil == &backfill.layers.back();
    const double end = last ? backfill.bottom : std::max(soil.bottom, backfill.bottom);
    while (top > end) {
      double bottom = end;
      const auto cut_at = [&](double level) {
        if (level < top) bottom = std::max(bottom, level);
      };
      cut_at(water);
      if (fades) cut_at(seabed_), cut_at(calm);

      const bool submerged = top <= water;
      const Overburden below = above.below(soil, top - bottom, submerged);
      if (top > seabed_ && bottom <= seabed_) at_seabed = descend(above, soil, top, seabed_, water);

      const Trapezoid stress{top, bottom, above.effective, below.effective};
      if (!fades || top > seabed_) {
        const double ratio = submerged ? apparent_ratio(above, below) : 1;
        add_band(soil.is_clay ? Kind::clay : Kind::sand, soil, stress, ratio);
      } else if (top > calm) {
        // The band is read off a layer of this clay that runs from the seabed to the calm depth.
        const Overburden at_calm = descend(at_seabed, soil, seabed_, calm, water);
        add_band(Kind::fading_clay, soil, {top, bottom, at_seabed.effective, at_calm.effective},
                 seabed_ <= water ? apparent_ratio(at_seabed, at_calm) : 1);
      } else {
        add_band(Kind::clay, soil, stress, 0);
      }
      top = bottom;
      above = below;
    }
  }
}

}  // namespace qq
