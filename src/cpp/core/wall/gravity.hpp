// Sliding, overturning and bearing of a gravity wall (NILIM Technical Note 920, 2.1 to 2.3).
#pragma once

#include <array>
#include <vector>

#include "core/slip/bearing.hpp"
#include "core/wall/body.hpp"
#include "core/wall/earth_pressure.hpp"
#include "core/wall/failure.hpp"
#include "core/wall/water.hpp"

namespace qq {

struct Part {
  double unit_weight;
  std::size_t corners;  // how many of the wall's vertices are this part's
};

struct GravityWall {
  double crown;
  double base;
  double width;
  double friction;
  double surcharge_on_wall;
  Water water;
  std::vector<Part> parts;
  std::vector<Vertex> vertices;  // from the toe: y is the height above the base
  Backfill backfill;
  BearingGround ground;

  // Stretches every part in x.
  void set_width(double new_width) {
    for (Vertex& vertex : vertices) vertex.x *= new_width / width;
    width = new_width;
  }
};

// On the base, with moments about the toe.
struct Forces {
  double vertical;
  double horizontal;
  double resisting_moment;
  double overturning_moment;
};

// Sliding, overturning and bearing.
using ByMode = std::array<double, 3>;

struct GravityStability {
  std::array<Balance, 3> balances;  // for bearing, Bishop's factor against 1
  Forces forces;
  StripLoad strip;
  Circle circle;
  bool no_wedge;
};

struct GravityCritical {
  ByMode kh;
  Circle circle;
  double wedge_limit;
};

// One for each thread: it keeps its memory from wall to wall.
class GravitySolver {
 public:
  // Where no wedge stands the factors are 0, and the two actions infinite.
  GravityStability stability(const GravityWall& wall, double kh, bool rounded = false);

  // The same without the search for a circle, which is nearly all the work. Bearing's factor is 0.
  GravityStability statics(const GravityWall& wall, double kh, bool rounded = false);

  GravityCritical critical(const GravityWall& wall);

  // Of the last wall solved.
  const ActiveSide& earth() const { return earth_; }

 private:
  void prepare(const GravityWall& wall, Rules rules, bool rounded);
  Forces forces(const GravityWall& wall, double kh) const;

  Forces still_{};  // of weight, buoyancy and residual water
  Thrust shaken_;   // of inertia and dynamic water, at kh = 1
  ActiveSide earth_;
  BearingSearch search_;
};

}  // namespace qq
