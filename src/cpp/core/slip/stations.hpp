// The points of the surface at which the circles of a scan begin and end.
#pragma once

#include <span>
#include <vector>

#include "core/slip/ground.hpp"

namespace qq::slip {

// Stations on every corner and between them. Their spacing is `spacing[k]` at corner k, or less
// near a finer corner, and grows by `growth` times the distance from there, up to `widest`.
void place_stations(std::span<const Station> corners, std::span<double> spacing, double growth,
                    double widest, std::vector<Station>& stations);

// The point at a fractional index.
Station station_at(std::span<const Station> stations, double index);

}  // namespace qq::slip
