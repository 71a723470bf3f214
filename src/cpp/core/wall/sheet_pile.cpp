#include "core/wall/sheet_pile.hpp"

#include <limits>

#include "core/wall/last_call.hpp"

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
  thread_local LastCall<double> last;
  const double x = last([](double w) { return std::pow(w, -0.2); }, omega);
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
  water_moment_ = {still.force * (tie - wall.tip()) - still.moment,
                   shaken.force * (tie - wall.seabed()) - shaken.moment};
}

// Equation 2.4.
Balance SheetPileSolver::free_earth_support(double tie, double kh) const {
  Balance moments{0, water_moment_.at(kh)};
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

SheetPileSearch SheetPileSolver::pose(const SheetPileWall& wall) {
  prepare(wall, Rules::earthquake, false);
  const double tie = wall.tie.elevation;
  const double limit = std::min({active_.limit(), passive_.limit(), highest_kh});
  const double beam_limit = std::min(active_.limit(wall.seabed()), highest_kh);

  // Pressure above the tie relieves the span and the toe, so that their margins can rise with kh.
  // It cannot outweigh the rest if the overhang is short and its own wedge is not near failing.
  // A sea above the residual water can bend the wall the other way.
  const bool regular = 3 * (wall.crown() - tie) < tie - wall.seabed() &&
                       wall.water.front <= wall.water.residual && beam_limit > 0;

  // The other modes each fail at some pull of the tie, and every pressure grows with kh.
  std::array<double, 4> pulls{wall.tie.yield_force, -infinity, -infinity, -infinity};
  if (wall.coupled) {
    std::ranges::copy(wall.pair.capacities(), pulls.begin() + 1);
  } else {
    pulls[1] = wall.pile.capacity();
  }
  const Rowe rowe = rowe_corrections(wall);
  pull_per_reaction_ = rowe.reaction * wall.tie.spacing;
  for (double& pull : pulls) pull /= pull_per_reaction_;

  return {.active = &active_,
          .passive = &passive_,
          .water = wall.water,
          .crown = wall.crown(),
          .tie = tie,
          .seabed = wall.seabed(),
          .about_tie = water_moment_,
          .about_seabed = beam_.water_moment(),
          .wedge_limit = limit,
          .beam_limit = beam_limit,
          .regular = regular,
          .strength = wall.yield_stress * wall.section_modulus / rowe.moment,
          .reactions = pulls,
          .kh = {},
          .reaction_at_rest = 0};
}

SheetPileCritical SheetPileSolver::critical(const SheetPileWall& wall,
                                            const SheetPileSearch& search) {
  SheetPileCritical result{search.kh, search.wedge_limit, search.beam_limit};
  auto& kh = result.kh;
  if (!(search.beam_limit > 0)) return result;

  // Where a load may not have risen all the way, walk up from 0.
  const double trusted = search.regular ? 0.9 * active_.limit(search.tie) : -infinity;
  if (!(kh[0] < trusted)) {
    const auto margin = [&](double k) { return free_earth_support(search.tie, k).margin(); };
    kh[0] = first_failure(margin, search.wedge_limit);
  }
  if (!(kh[1] < trusted)) {
    const auto margin = [&](double k) { return search.strength - beam_.largest_moment(k).moment; };
    kh[1] = first_failure(margin, search.beam_limit);
  }
  if (!wall.coupled) return result;

  const CoupledPiles& pair = wall.pair;
  const double at_rest = std::max(pull_per_reaction_ * search.reaction_at_rest, 0.0);
  const std::array resting{pair.stress(at_rest), pair.pushing(at_rest), pair.pulling(at_rest)};
  for (std::size_t i = 0; i < 3; ++i) {
    if (!(resting[i].margin() > 0)) kh[3 + i] = 0;
  }
  return result;
}

}  // namespace qq
