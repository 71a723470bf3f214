// The steps of one wall's calculation, for an engineer to follow by hand.
#pragma once

#include <array>
#include <vector>

#include "core/wall/gravity.hpp"
#include "core/wall/sheet_pile.hpp"

namespace qq {

// Top, bottom, the pressures there, the horizontal force, its moment about the elevation 0 and the
// downward force. For earth also the layer, k, K cos δ, and the effective stress at either end.
using PieceRow = std::array<double, 12>;

struct Working {
  // Active, passive, residual water and dynamic water. Earth that has no wedge is left out.
  std::array<std::vector<PieceRow>, 4> diagrams;
  // Of a gravity wall, the Mass of each part's weight, of the surcharge and of the water displaced.
  std::vector<std::array<double, 3>> masses;
  // The surcharge; for a gravity wall also the width of the strip that it stands on.
  std::vector<double> figures;
};

Working working(const GravityWall& wall, double kh, bool rounded);
Working working(const SheetPileWall& wall, double kh, bool rounded);

}  // namespace qq
