// The search for the critical coefficients of several sheet piles at once.
#pragma once

#include <array>
#include <span>

#include "core/runtime/isa.hpp"
#include "core/wall/earth_pressure.hpp"
#include "core/wall/water.hpp"

namespace qq {

// One wall's part in the search, which takes each load to rise with kh.
struct SheetPileSearch {
  const ActiveSide* active;
  const PassiveSide* passive;
  Water water;
  double crown;
  double tie;
  double seabed;
  LinearMoment<double> about_tie;     // of the water down to the tip
  LinearMoment<double> about_seabed;  // of the water on the beam
  double wedge_limit;
  double beam_limit;
  bool regular;                     // if not, embedment and bending are left out
  double strength;                  // the beam's moment at which the wall yields
  std::array<double, 4> reactions;  // at which the tie and then each mode of the anchor fails

  // The answers: embedment, bending, and one for each of `reactions`.
  std::array<double, 6> kh;
  double reaction_at_rest;
};

QQ_KERNEL(void search_sheet_piles(std::span<SheetPileSearch> walls))

}  // namespace qq
