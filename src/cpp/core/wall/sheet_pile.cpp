#include "core/wall/sheet_pile.hpp"

#include <limits>

namespace qq {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// Where all the ground is clay that nothing shakes, no wedge limits the search.
constexpr double highest_kh = 1e3;

Balance in_mpa(Balance stress) { return {stress.resistance / 1e3, stress.action / 1e3}; }

}  // namespace

// Equation 2.5 and its fellows in the standard, each A ω^-0.2 + B.
Rowe rowe_corrections(const SheetPileWall& wall) {
  const double span = wall.tie.elevation - wall.seabed();
  const double omega = wall.subgrade * span * span * span * span / wall.stiffness;
  const double x = std::pow(omega, -0.2);
  const auto tip = [&](double share) { return wall.seabed() - span * std::max(share, 0.0); };
  if (wall.state == State::permanent) {
    return {omega, 3.8625 * x + 0.2255, 1.8259 * x + 0.6232, tip(4.9510 * x - 0.2486)};
  }
  return {omega, 4.5647 * x + 0.1329, 2.3174 * x + 0.5514, tip(5.0916 * x - 0.2591)};
}

void SheetPileSolver::prepare(const SheetPileWall& wall, Rules rules, bool rounded) {
  const double tie = wall.tie.elevation;
  active_.prepare(wall.backfill, rules, rounded);
  passive_.prepare(wall.foundation, rules, rounded);
  beam_.prepare(active_, wall.water, wall.crown(), tie, wall.seabed());
  const Thrust still = residual_water_thrust(wall.water, wall.crown(), wall.tip());
  const Thrust shaken = dynamic_water_thrust(wall.water, wall.crown(), wall.seabed());
  still_moment_ = still.force * (tie - wall.tip()) - still.moment;
  shaken_moment_ = shaken.force * (tie - wall.seabed()) - shaken.moment;
}

// Equation 2.4.
Balance SheetPileSolver::free_earth_support(double tie, double kh) const {
  Balance moments{0, still_moment_ + kh * shaken_moment_};
  active_.diagram(kh, [&](const EarthPressure& piece) {
    moments.action -= piece.horizontal.moment_about(tie);
  });
  passive_.diagram(kh, [&](const EarthPressure& piece) {
    moments.resistance -= piece.horizontal.moment_about(tie);
  });
  return moments;
}

Balance SheetPileSolver::embedment(const SheetPileWall& wall, double kh, bool rounded) {
  prepare(wall, kh == 0 ? Rules::at_rest : Rules::earthquake, rounded);
  if (!active_.stands(kh) || !passive_.stands(kh)) return {0, infinity};
  return free_earth_support(wall.tie.elevation, kh);
}

SheetPileStability SheetPileSolver::stability(const SheetPileWall& wall, double kh, bool rounded) {
  SheetPileStability result{};
  auto& [balances, reaction, bending, rowe, anchor, no_wedge] = result;
  balances[0] = embedment(wall, kh, rounded);
  no_wedge = balances[0].action == infinity;
  const bool stands = active_.stands(kh, wall.seabed());
  reaction = stands ? beam_.reaction(kh) : infinity;
  bending = stands ? beam_.largest_moment(kh) : Bending{infinity, wall.tie.elevation};
  rowe = rowe_corrections(wall);

  // Equations 2.6 to 2.11. A tie cannot push.
  const double pull = std::max(reaction, 0.0) * rowe.reaction * wall.tie.spacing;
  balances[1] = in_mpa({wall.yield_stress, bending.moment * rowe.moment / wall.section_modulus});
  balances[2] = {wall.tie.yield_force, pull};
  if (wall.coupled) {
    const CoupledPiles& pair = wall.pair;
    balances[3] = in_mpa(pair.stress(pull));
    balances[4] = pair.pushing(pull);
    balances[5] = pair.pulling(pull);
    anchor = {pair.compression().at(pull), pair.tension().at(pull), pair.push.tip_resistance,
              pair.push.shaft_resistance};
  } else {
    const VerticalPile& pile = wall.pile;
    const double moment = pile.response(phri_moment, pull);
    balances[3] = in_mpa({pile.yield_stress, moment / pile.section_modulus});
    anchor = {pile.subgrade, moment, pile.response(phri_zero_moment_depth, pull),
              100 * pile.response(phri_displacement, pull)};
  }
  return result;
}

SheetPileCritical SheetPileSolver::critical(const SheetPileWall& wall) {
  prepare(wall, Rules::earthquake, false);
  const double limit = std::min({active_.limit(), passive_.limit(), highest_kh});
  const double beam_limit = std::min(active_.limit(wall.seabed()), highest_kh);
  SheetPileCritical result{{}, limit, beam_limit};
  auto& kh = result.kh;
  if (!(beam_limit > 0)) return result;

  // Pressure above the tie relieves the span and the toe, so that their margins can rise with kh.
  // It cannot outweigh the rest if the overhang is short and its own wedge is not near failing.
  // A sea above the residual water can bend the wall the other way.
  const double tie = wall.tie.elevation;
  const bool short_overhang =
      3 * (wall.crown() - tie) < tie - wall.seabed() && wall.water.front <= wall.water.residual;
  const double overhang_limit = active_.limit(tie);
  const auto fails_at = [&](auto excess, double last) {
    if (short_overhang && last > 0) {
      const double found = RisingLoad(excess, last).reaches(0);
      if (found < 0.9 * overhang_limit) return found;
    }
    return first_failure([&](double k) { return -excess(k); }, last);
  };
  const Rowe rowe = rowe_corrections(wall);
  const double strength = wall.yield_stress * wall.section_modulus / rowe.moment;
  kh[0] = fails_at([&](double k) { return -free_earth_support(tie, k).margin(); }, limit);
  kh[1] = fails_at([&](double k) { return beam_.largest_moment(k).moment - strength; }, beam_limit);

  // The other modes each fail at some pull of the tie, and every pressure grows with kh.
  const double per_reaction = rowe.reaction * wall.tie.spacing;
  RisingLoad pull([&](double k) { return per_reaction * beam_.reaction(k); }, beam_limit);
  kh[2] = pull.reaches(wall.tie.yield_force);
  if (!wall.coupled) {
    kh[3] = pull.reaches(wall.pile.capacity());
    return result;
  }
  const CoupledPiles& pair = wall.pair;
  const double at_rest = std::max(pull.at_rest(), 0.0);
  const std::array resting{pair.stress(at_rest), pair.pushing(at_rest), pair.pulling(at_rest)};
  const std::array capacities = pair.capacities();
  for (std::size_t i = 0; i < 3; ++i) {
    kh[3 + i] = resting[i].margin() > 0 ? pull.reaches(capacities[i]) : 0;
  }
  return result;
}

}  // namespace qq
