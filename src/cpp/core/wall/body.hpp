// Areas and centroids of the parts of a wall.
#pragma once

#include <algorithm>
#include <span>

namespace qq {

struct Vertex {
  double x;
  double y;
};

// An area or a weight, and its first moments: its products with the centroid's x and y.
struct Mass {
  double amount = 0;
  double times_x = 0;
  double times_y = 0;

  void add(const Mass& other, double scale) {
    amount += scale * other.amount;
    times_x += scale * other.times_x;
    times_y += scale * other.times_y;
  }
};

// The part of a simple polygon below `level`, by Green's theorem. The integrals run over dy, so the
// cut along the level adds nothing and each edge is clipped on its own.
inline Mass area_below(std::span<const Vertex> polygon, double level) {
  Mass sum;
  Vertex from = polygon.back();
  for (const Vertex to : polygon) {
    const double y0 = std::min(from.y, level), y1 = std::min(to.y, level);
    if (y0 != y1) {
      const double run = from.x == to.x ? 0 : (to.x - from.x) / (to.y - from.y);
      const double x0 = from.x + run * (y0 - from.y), x1 = to.x + run * (y1 - to.y);
      const Mass edge{3 * (x0 + x1), x0 * x0 + x0 * x1 + x1 * x1,
                      x0 * (2 * y0 + y1) + x1 * (y0 + 2 * y1)};
      sum.add(edge, y1 - y0);
    }
    from = to;
  }
  Mass area;
  area.add(sum, sum.amount < 0 ? -1.0 / 6 : 1.0 / 6);
  return area;
}

}  // namespace qq
