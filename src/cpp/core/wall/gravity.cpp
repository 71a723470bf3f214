#include "core/wall/gravity.hpp"

#include <functional>
#include <limits>

namespace qq {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// Equation 2.1.
Balance sliding(const GravityWall& wall, const Forces& on) {
  return {wall.friction * on.vertical, on.horizontal};
}

// Equation 2.2.
Balance overturning(const Forces& on) { return {on.resisting_moment, on.overturning_moment}; }

// The load of equation 2.3: a strip from the toe, centred on the resultant.
StripLoad strip_load(const GravityWall& wall, const Forces& on) {
  if (on.vertical <= 0) return {0, 0, 0};
  const double arm = (on.resisting_moment - on.overturning_moment) / on.vertical;
  return {std::clamp(2 * arm, 0.0, wall.width), on.vertical, std::max(on.horizontal, 0.0)};
}

}  // namespace

void GravitySolver::prepare(const GravityWall& wall, Rules rules, bool rounded) {
  Mass weight, displaced;
  const Vertex* first = wall.vertices.data();
  for (const Part& part : wall.parts) {
    const std::span polygon(first, part.corners);
    weight.add(area_below(polygon, infinity), part.unit_weight);
    displaced.add(area_below(polygon, wall.water.residual - wall.base), wall.water.unit_weight);
    first += part.corners;
  }
  weight.add({1, wall.width / 2, wall.crown - wall.base}, wall.surcharge_on_wall * wall.width);

  const Thrust residual = residual_water_thrust(wall.water, wall.crown, wall.base);
  const Thrust dynamic = dynamic_water_thrust(wall.water, wall.crown, wall.base);
  still_ = {weight.amount - displaced.amount, residual.force, weight.times_x - displaced.times_x,
            residual.moment};
  shaken_ = {weight.amount + dynamic.force, weight.times_y + dynamic.moment};
  earth_.prepare(wall.backfill, rules, rounded);
}

Forces GravitySolver::forces(const GravityWall& wall, double kh) const {
  Thrust thrust{still_.horizontal + kh * shaken_.force,
                still_.overturning_moment + kh * shaken_.moment};
  double downward = 0;
  earth_.diagram(kh, [&](const EarthPressure& piece) {
    thrust.add(piece.horizontal, wall.base);
    downward += piece.downward * piece.horizontal.force();
  });
  return {still_.vertical + downward, thrust.force, still_.resisting_moment + downward * wall.width,
          thrust.moment};
}

GravityStability GravitySolver::statics(const GravityWall& wall, double kh, bool rounded) {
  prepare(wall, kh == 0 ? Rules::at_rest : Rules::earthquake, rounded);
  const bool stands = earth_.stands(kh);
  const Forces on = stands ? forces(wall, kh)
                           : Forces{still_.vertical, infinity, still_.resisting_moment, infinity};
  const StripLoad strip = stands ? strip_load(wall, on) : StripLoad{0, 0, 0};
  return {{sliding(wall, on), overturning(on), Balance{0, 1}}, on, strip, {}, !stands};
}

GravityStability GravitySolver::stability(const GravityWall& wall, double kh, bool rounded) {
  GravityStability result = statics(wall, kh, rounded);
  if (result.no_wedge) return result;
  const LeastFactor bearing = search_.factor(wall.ground, result.strip);
  result.balances[2].resistance = bearing.factor;
  result.circle = bearing.circle;
  return result;
}

GravityCritical GravitySolver::critical(const GravityWall& wall) {
  prepare(wall, Rules::earthquake, false);
  const double limit = earth_.limit();
  const double slides =
      first_failure([&](double kh) { return sliding(wall, forces(wall, kh)).margin(); }, limit);
  const double tips =
      first_failure([&](double kh) { return overturning(forces(wall, kh)).margin(); }, limit);
  if (tips == 0) return {{slides, tips, tips}, {}, limit};

  // The strip has no width once the wall tips, so bearing has failed by then.
  const double last = std::min(tips, just_below(limit));
  const auto load_at = [&](double kh) {
    return strip_load(wall, forces(wall, std::min(kh, last)));
  };
  const CriticalCircle sinks = search_.critical(wall.ground, std::cref(load_at), last);
  return {{slides, tips, sinks.kh < last ? sinks.kh : tips}, sinks.circle, limit};
}

}  // namespace qq
