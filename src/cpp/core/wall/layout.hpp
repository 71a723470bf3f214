// Walls from flat lists of numbers. quayquake/wall/layout.py writes them in the same order.
#pragma once

#include <span>

#include "core/wall/gravity.hpp"

namespace qq {

// Overwrites `wall`, and reuses its memory. NaN stands for an optional key that is unset.
void read_gravity_wall(std::span<const double> numbers, GravityWall& wall);

}  // namespace qq
