// A section, and the same cut into cells within which every stress is linear.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace qq::slip {

struct Point {
  double x, y;
};

// x never decreases along it, and it is level beyond its ends.
using Polyline = std::vector<Point>;

struct Soil {
  Polyline top;  // where it rises above the top of an earlier layer, that top holds
  double unit_weight, cohesion, tan_phi;
};

struct SurfaceLoad {
  double x_from, x_to, pressure;
};

// A horizontal force, positive towards +x.
template <class T>
struct LineLoad {
  T x, y, force;
};

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

// The circles that a search may try.
struct Limits {
  Range left, right;         // of the x of the two ends
  double depth = 0;          // the mass is at least so thick somewhere, measured vertically
  std::vector<Point> below;  // the arc passes under each

  bool any() const;
};

enum class Method { bishop, modified_fellenius };

struct Section {
  std::vector<Soil> layers;
  Polyline water_table;  // empty in dry ground
  std::vector<SurfaceLoad> loads;
  std::vector<LineLoad<double>> line_loads;  // a y of NaN is on the surface
  Limits limits;
  Method method = Method::bishop;
  double bottom = 0;
  double water_unit_weight = 0;
};

// One soil, wholly above or below the water table, within one strip. Each pair is a value at the
// strip's left edge and its rate of change with x.
template <class T>
struct Cell {
  T top, top_slope;
  T total, total_slope;                  // vertical stress at the top, ponded water included
  T effective, effective_slope;          // the same less the pore pressure
  T soil, soil_slope;                    // weight of the soil above
  T moment, moment_slope, moment_curve;  // of that soil about y = 0, quadratic in x
  T unit_weight, effective_weight, cohesion, tan_phi;
};

// A vertical strip in which no boundary bends or crosses another. Its cells run from the top down.
template <class T>
struct Strip {
  T left, right, surcharge;
  std::size_t first, last;  // cells [first, last)
};

// A straight, sloping part of the surface under water, between two distances along the surface.
template <class T>
struct WetFace {
  T start, end, y, rise, pressure, pressure_rise;
};

template <class T>
struct Mesh {
  std::vector<Strip<T>> strips;
  std::vector<Cell<T>> cells;
  std::vector<WetFace<T>> wet_faces;
  std::vector<LineLoad<T>> line_loads;
  Method method = Method::bishop;
  // A wall's horizontal load, which acts towards -x at y = 0. With it the ground slides only so.
  bool under_wall = false;
  T thrust = 0;
};

// A point of the surface, and the distance to it along the surface.
struct Station {
  double x, y, along;
};

// A straight part of the floor of a layer, where the soil below is in some way stronger.
struct Floor {
  Point from, to;
  std::size_t layer;
  bool mixed;  // it is also weaker in some way
};

// Coordinates are measured from `origin`, so that single precision serves at any chainage.
struct Ground {
  Point origin{};
  double bottom = 0;
  Mesh<double> mesh;
  Limits limits;  // the ranges are narrowed so that the ends lie either side of `below`
  std::vector<Station> surface;  // where it bends, or its soil, wetness or load changes
  std::vector<Floor> floors;     // in order of layer

  // Cuts the part of `section` between two values of x.
  void cut(const Section& section, double from, double to, Point new_origin);

 private:
  // A straight boundary, by its heights at the two edges of a strip.
  struct Line {
    double left, right;
  };
  void place_loads_and_limits(const Section& section);
  void find_edges(const Section& section, double from, double to);
  void trace(const Section& section, double left, double right);
  void add_strip(const Section& section, double left, double right);
  void add_surface(Point to, double pressure, bool changes);
  void add_floor(Floor floor);

  std::vector<double> edges_;
  std::vector<double> marks_;  // the x of line loads and of limits, each of which needs a station
  std::vector<Line> lines_;    // the top of each layer, then the water table
  double pressure_ = 0;        // of the water at the last point of the surface
  std::size_t outcrop_ = 0;    // twice the layer at the surface of the last strip, plus 1 if wet
};

// The height of a line just right of x.
double height_at(const Polyline& line, double x);

void narrow(const Mesh<double>& mesh, Mesh<float>& single);

}  // namespace qq::slip
