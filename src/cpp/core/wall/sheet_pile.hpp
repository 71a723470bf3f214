// An anchored sheet-pile wall (NILIM Technical Note 920, 2.4 to 2.11), in kN and m.
#pragma once

#include <array>

#include "core/wall/anchor.hpp"
#include "core/wall/beam.hpp"
#include "core/wall/earth_pressure.hpp"
#include "core/wall/failure.hpp"
#include "core/wall/search.hpp"
#include "core/wall/water.hpp"

namespace qq {

struct Tie {
  double elevation;
  double spacing;
  double yield_force;
};

struct SheetPileWall {
  State state;
  Water water;
  Backfill backfill;    // from the crown to the tip
  Backfill foundation;  // in front, from the seabed to the tip
  double stiffness;     // EI
  double section_modulus;
  double yield_stress;
  double subgrade;  // Rowe's l_h
  Tie tie;
  bool coupled;
  VerticalPile pile;  // unless coupled
  CoupledPiles pair;  // if coupled

  double crown() const { return backfill.top; }
  double seabed() const { return backfill.seabed; }
  double tip() const { return backfill.bottom; }

  // The last layer of either side reaches it, whatever that layer's bottom.
  void set_tip(double tip) { backfill.bottom = foundation.bottom = tip; }
};

// Rowe's corrections, which do not depend on kh or on the tip.
struct Rowe {
  double omega;
  double moment;
  double reaction;
  double tip;  // the highest allowed
};

Rowe rowe_corrections(const SheetPileWall& wall);

// Embedment, wall stress, tie and anchor stress; then push and pull, which coupled piles alone
// have.
inline constexpr std::size_t sheet_pile_modes = 6;

struct SheetPileStability {
  std::array<Balance, sheet_pile_modes> balances;  // in kN·m/m, MPa, kN, MPa, kN and kN
  double reaction;                                 // this and the next before Rowe's corrections
  Bending bending;
  Rowe rowe;
  // A vertical pile's subgrade, moment, depth of zero moment and displacement in cm. Or the axial
  // forces of coupled piles, and the tip and shaft resistance of the pushed one.
  std::array<double, 4> anchor;
  bool no_wedge;
};

struct SheetPileCritical {
  std::array<double, sheet_pile_modes> kh;
  double wedge_limit;  // on either side, down to the tip
  double beam_limit;   // above the seabed
};

// One for each thread: it keeps its memory from wall to wall.
class SheetPileSolver {
 public:
  // The actions of the modes that a failed wedge bears on are infinite.
  SheetPileStability stability(const SheetPileWall& wall, double kh, bool rounded = false);

  // The first of its balances alone: the passive and the active moment about the tie.
  Balance embedment(const SheetPileWall& wall, double kh, bool rounded = false);

  // The critical coefficients take three steps, so that walls can share the second: `pose`,
  // `search_sheet_piles`, and `critical` with no other call to this solver in between.
  SheetPileSearch pose(const SheetPileWall& wall);
  SheetPileCritical critical(const SheetPileWall& wall, const SheetPileSearch& search);

  // Of the last wall solved.
  const ActiveSide& active() const { return active_; }
  const PassiveSide& passive() const { return passive_; }

 private:
  void prepare(const SheetPileWall& wall, Rules rules, bool rounded);
  Balance free_earth_support(double tie, double kh) const;

  ActiveSide active_;
  PassiveSide passive_;
  Beam beam_;
  LinearMoment<double> water_moment_{};  // about the tie
  double pull_per_reaction_ = 0;
};

}  // namespace qq
