// Bearing capacity of a gravity wall, by a search of simplified-Bishop circles.
//
// The toe is at x = 0, x runs landward, and heights are elevations.
#pragma once

#include <functional>
#include <vector>

namespace qq {

struct BearingLayer {
  double bottom;
  double unit_weight;  // submerged
  double cohesion;
  double tan_phi;
};

struct BearingGround {
  double base;
  double seabed;
  bool has_mound;
  double berm;
  double slope;                      // of the mound's face, horizontal per vertical
  std::vector<BearingLayer> layers;  // the mound first if there is one, then the foundation
};

// The wall's resultant, spread evenly over `width` from the toe. A width of 0 or less means that
// the wall has already failed: the factor is 0.
struct StripLoad {
  double width;
  double vertical;
  double horizontal;
};

// Of radius 0 where no circle applies.
struct Circle {
  double x = 0;
  double y = 0;
  double radius = 0;
};

struct LeastFactor {
  double factor;
  Circle circle;
};

struct CriticalCircle {
  double kh;
  Circle circle;
};

// One for each thread. A result never depends on earlier calls.
class BearingSearch {
 public:
  LeastFactor factor(const BearingGround& ground, StripLoad load);

  // The least kh in [0, kh_limit] at which the factor is 1 or less, else kh_limit.
  CriticalCircle critical(const BearingGround& ground,
                          const std::function<StripLoad(double kh)>& load_at, double kh_limit);
};

}  // namespace qq
