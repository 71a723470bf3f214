// Walls from flat lists of numbers. quayquake/wall/layout.py writes them in the same order.
#pragma once

#include <span>

#include "core/wall/gravity.hpp"
#include "core/wall/sheet_pile.hpp"

namespace qq {

// Each overwrites `wall`, and reuses its memory. NaN stands for an optional key that is unset.
void read_wall(std::span<const double> numbers, GravityWall& wall, State state = State::level1);
void read_wall(std::span<const double> numbers, SheetPileWall& wall, State state = State::level1);

}  // namespace qq
