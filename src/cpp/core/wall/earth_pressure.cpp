#include "core/wall/earth_pressure.hpp"

#include <algorithm>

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

template <Side side>
double EarthSide<side>::limit(double level) const {
  double least = everywhere;
  for (const Band& band : bands_) {
    if (band.stress.top > level && band.ratio > 0) least = std::min(least, band.limit / band.ratio);
  }
  return least;
}

template <Side side>
bool EarthSide<side>::stands(double kh, double level) const {
  return std::ranges::all_of(bands_, [&](const Band& band) {
    if (band.stress.top <= level) return true;
    const double k = tan_theta(band, kh);
    if (k == 0) return band.kind != Kind::sand || band.limit > 0;
    return rounded_ ? k < band.limit : kh < band.limit / band.ratio;
  });
}

template <Side side>
void EarthSide<side>::prepare(const Backfill& backfill, Rules rules, bool rounded) {
  bands_.clear();
  delta_ = backfill.wall_friction;
  tan_delta_ = delta_.tan();
  surcharge_ = backfill.surcharge;
  seabed_ = backfill.seabed;
  rounded_ = rounded;

  const auto add_band = [&](Kind kind, const SoilLayer& soil, Trapezoid stress, double ratio) {
    if (stress.top - stress.bottom < sliver) return;
    if (side == Side::passive && soil.is_clay) ratio = 0;
    const double shaken = kind == Kind::fading_clay ? stress.at_top : stress.at_bottom;
    const double limit = kind == Kind::sand ? wedge_limit(soil.friction, delta_)
                                            : clay_limit(shaken, surcharge_, soil.cohesion);
    const auto layer = static_cast<std::size_t>(&soil - backfill.layers.data());
    bands_.push_back({kind, stress, ratio, limit, soil.cohesion, soil.friction, layer});
  };

  const double water = backfill.water, calm = seabed_ - calm_depth;
  double top = backfill.top;
  Overburden above{surcharge_, surcharge_}, at_seabed = above;
  for (const SoilLayer& soil : backfill.layers) {
    const bool fades = side == Side::active && soil.is_clay && rules == Rules::earthquake;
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

template class EarthSide<Side::active>;
template class EarthSide<Side::passive>;

}  // namespace qq
