#include "core/slip/stations.hpp"

#include <algorithm>

namespace qq::slip {
namespace {

Station between(Station a, Station b, double share) {
  return {a.x + share * (b.x - a.x), a.y + share * (b.y - a.y),
          a.along + share * (b.along - a.along)};
}

}  // namespace

void place_stations(std::span<const Station> corners, std::span<double> spacing, double growth,
                    double widest, std::vector<Station>& stations) {
  const auto length_to = [&](std::size_t k) { return corners[k].along - corners[k - 1].along; };
  for (std::size_t k = 1; k < corners.size(); ++k) {
    spacing[k] = std::min(spacing[k], spacing[k - 1] + growth * length_to(k));
  }
  for (std::size_t k = corners.size() - 1; k > 0; --k) {
    spacing[k - 1] = std::min(spacing[k - 1], spacing[k] + growth * length_to(k));
  }
  stations.assign(1, corners.front());
  for (std::size_t k = 1; k < corners.size(); ++k) {
    const std::size_t first = stations.size();
    const double length = length_to(k);
    // Steps are taken until they pass the next corner, then shrunk to fit.
    double gone = 0;
    do {
      const double leaving = (spacing[k - 1] + growth * gone) / (1 - growth / 2);
      const double nearing = (spacing[k] + growth * (length - gone)) / (1 + growth / 2);
      gone += std::max(std::min({leaving, nearing, widest}), 1e-6 * length);
      stations.push_back({0, 0, gone});
    } while (gone < 0.99 * length);
    for (std::size_t i = first; i < stations.size(); ++i) {
      stations[i] = between(corners[k - 1], corners[k], stations[i].along / gone);
    }
    stations.back() = corners[k];
  }
}

Station station_at(std::span<const Station> stations, double index) {
  const auto whole = static_cast<std::size_t>(index);
  if (whole + 1 >= stations.size()) return stations.back();
  return between(stations[whole], stations[whole + 1], index - static_cast<double>(whole));
}

}  // namespace qq::slip
