#include "core/slip/ground.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace qq::slip {
namespace {

// Thinner than this, in m, a layer or a strip is a rounding error of the input.
constexpr double sliver = 1e-8;

// The height at x of the straight part of `line` that holds `inside`.
double extended_height(const Polyline& line, double inside, double x) {
  const auto next = std::ranges::upper_bound(line, inside, {}, &Point::x);
  if (next == line.begin()) return line.front().y;
  if (next == line.end()) return line.back().y;
  const Point a = next[-1], b = *next;
  return a.y == b.y ? a.y : a.y + (b.y - a.y) * ((x - a.x) / (b.x - a.x));
}

bool in_line(Point a, Point b, Point c) {
  const double cross = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const double onward = (b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y);
  return onward > 0 && std::abs(cross) <= sliver * (std::abs(c.x - a.x) + std::abs(c.y - a.y));
}

void sort_edges(std::vector<double>& edges) {
  std::ranges::sort(edges);
  const auto same = [](double a, double b) { return b - a < sliver; };
  edges.erase(std::unique(edges.begin(), edges.end(), same), edges.end());
}

// A record of doubles and nothing else, in single precision.
template <template <class> class Record>
Record<float> narrowed(const Record<double>& record) {
  std::array<double, sizeof record / sizeof(double)> wide;
  std::array<float, wide.size()> single;
  std::memcpy(wide.data(), &record, sizeof record);
  for (std::size_t i = 0; i < wide.size(); ++i) single[i] = static_cast<float>(wide[i]);
  Record<float> result;
  std::memcpy(&result, single.data(), sizeof result);
  return result;
}

}  // namespace

double height_at(const Polyline& line, double x) { return extended_height(line, x, x); }

bool Limits::any() const {
  return depth > 0 || !below.empty() || std::isfinite(left.low) || std::isfinite(right.low);
}

void Ground::place_loads_and_limits(const Section& section) {
  marks_.clear();
  mesh.line_loads.clear();
  for (auto [x, y, force] : section.line_loads) {
    const Polyline& top = section.layers[0].top;
    if (std::isnan(y)) {
      // On a vertical step, at its top.
      y = height_at(top, x);
      for (const Point point : top) y = point.x == x ? std::max(y, point.y) : y;
    }
    mesh.line_loads.push_back({x - origin.x, y - origin.y, force});
    marks_.push_back(x);
  }
  limits = section.limits;
  if (!limits.any()) return;
  for (Point& point : limits.below) {
    limits.left.high = std::min(limits.left.high, point.x);
    limits.right.low = std::max(limits.right.low, point.x);
    point = {point.x - origin.x, point.y - origin.y};
  }
  for (double* x : {&limits.left.low, &limits.left.high, &limits.right.low, &limits.right.high}) {
    marks_.push_back(*x);
    *x -= origin.x;
  }
}

void Ground::cut(const Section& section, double from, double to, Point new_origin) {
  origin = new_origin;
  bottom = section.bottom - origin.y;
  mesh.strips.clear();
  mesh.cells.clear();
  mesh.wet_faces.clear();
  surface.clear();
  floors.clear();
  mesh.method = section.method;
  place_loads_and_limits(section);
  find_edges(section, from, to);
  for (std::size_t i = 1; i < edges_.size(); ++i) add_strip(section, edges_[i - 1], edges_[i]);
  std::ranges::sort(floors, {}, [](const Floor& f) { return std::pair(f.layer, f.from.x); });
}

void Ground::trace(const Section& section, double left, double right) {
  lines_.clear();
  const auto add = [&](const Polyline& line) {
    const double middle = (left + right) / 2;
    lines_.push_back({extended_height(line, middle, left) - origin.y,
                      extended_height(line, middle, right) - origin.y});
  };
  for (const Soil& soil : section.layers) add(soil.top);
  if (!section.water_table.empty()) add(section.water_table);
}

void Ground::find_edges(const Section& section, double from, double to) {
  edges_.assign({from, to});
  const auto add = [&](double x) {
    if (x > from && x < to) edges_.push_back(x);
  };
  for (const Soil& soil : section.layers) {
    for (const Point point : soil.top) add(point.x);
  }
  for (const Point point : section.water_table) add(point.x);
  for (const double x : marks_) add(x);
  for (const SurfaceLoad& load : section.loads) {
    add(load.x_from);
    add(load.x_to);
  }
  sort_edges(edges_);
  for (std::size_t i = 1, count = edges_.size(); i < count; ++i) {
    const double left = edges_[i - 1], right = edges_[i];
    trace(section, left, right);
    for (std::size_t j = 0; j < lines_.size(); ++j) {
      for (std::size_t k = 0; k < j; ++k) {
        const double a = lines_[j].left - lines_[k].left, b = lines_[j].right - lines_[k].right;
        if (std::min(a, b) < -sliver && std::max(a, b) > sliver) {
          add(left + (right - left) * a / (a - b));
        }
      }
    }
  }
  sort_edges(edges_);
}

void Ground::add_strip(const Section& section, double left, double right) {
  trace(section, left, right);
  const std::size_t count = section.layers.size();
  const auto above = [](Line a, Line b) {
    return a.left + a.right > b.left + b.right + 2 * sliver;
  };
  for (std::size_t j = 1; j < count; ++j) {
    if (!above(lines_[j - 1], lines_[j])) lines_[j] = lines_[j - 1];
  }
  const bool has_water = lines_.size() > count;
  const Line water = lines_.back(), ground = lines_.front();
  const double per_width = 1 / (right - left), water_weight = section.water_unit_weight;
  const auto slope = [&](Line line) { return (line.right - line.left) * per_width; };
  const auto pressure_on = [&](Line line) -> Line {
    if (!has_water || !above(water, line)) return {0, 0};
    return {water_weight * (water.left - line.left), water_weight * (water.right - line.right)};
  };
  const Line pond = pressure_on(ground);

  Strip<double> strip{left - origin.x, right - origin.x, 0, mesh.cells.size(), 0};
  for (const SurfaceLoad& load : section.loads) {
    const double middle = (left + right) / 2;
    if (load.x_from < middle && middle < load.x_to) strip.surcharge += load.pressure;
  }

  std::size_t upper = count, outcrop = 0;  // `upper` is the layer of the last cell
  const auto add_cell = [&](std::size_t layer, Line top) {
    const Soil& soil = section.layers[layer];
    const bool wet = has_water && !above(top, water);
    Cell<double> cell{};
    if (upper == count) {
      outcrop = 2 * layer + wet;
    } else {
      cell = mesh.cells.back();
      const double weight = cell.unit_weight, y = top.left, s = slope(top);
      cell.soil += weight * (cell.top - y);
      cell.soil_slope += weight * (cell.top_slope - s);
      cell.moment += weight * (cell.top * cell.top - y * y) / 2;
      cell.moment_slope += weight * (cell.top * cell.top_slope - y * s);
      cell.moment_curve += weight * (cell.top_slope * cell.top_slope - s * s) / 2;
      if (soil.cohesion > cell.cohesion || soil.tan_phi > cell.tan_phi) {
        const bool mixed = soil.cohesion < cell.cohesion || soil.tan_phi < cell.tan_phi;
        add_floor({{strip.left, top.left}, {strip.right, top.right}, upper, mixed});
      }
    }
    const Line pore = pressure_on(top);
    cell.top = top.left;
    cell.top_slope = slope(top);
    cell.total = cell.soil + pond.left;
    cell.total_slope = cell.soil_slope + slope(pond);
    cell.effective = cell.total - pore.left;
    cell.effective_slope = cell.total_slope - slope(pore);
    cell.unit_weight = soil.unit_weight;
    cell.effective_weight = soil.unit_weight - (wet ? water_weight : 0);
    cell.cohesion = soil.cohesion;
    cell.tan_phi = soil.tan_phi;
    mesh.cells.push_back(cell);
    upper = layer;
  };
  for (std::size_t j = 0; j < count; ++j) {
    const bool last = j + 1 == count;
    if (!last && !above(lines_[j], lines_[j + 1])) continue;
    add_cell(j, lines_[j]);
    if (has_water && above(lines_[j], water) && (last || above(water, lines_[j + 1]))) {
      add_cell(j, water);
    }
  }
  strip.last = mesh.cells.size();

  const bool changes =
      mesh.strips.empty() || outcrop != outcrop_ ||
      strip.surcharge != mesh.strips.back().surcharge ||
      std::ranges::any_of(marks_, [&](double x) { return std::abs(x - left) <= sliver; });
  if (surface.empty()) {
    surface.push_back({strip.left, ground.left, 0});
  } else if (std::abs(surface.back().y - ground.left) > 4 * sliver) {
    // A vertical step. The water may meet it part of the way up.
    const double from = surface.back().y;
    if (has_water && (water.left - from) * (water.left - ground.left) < -sliver) {
      add_surface({strip.left, water.left}, 0, true);
    }
    add_surface({strip.left, ground.left}, pond.left, true);
  }
  pressure_ = pond.left;
  add_surface({strip.right, ground.right}, pond.right, changes);
  outcrop_ = outcrop;
  mesh.strips.push_back(strip);
}

void Ground::add_surface(Point to, double pressure, bool changes) {
  const Station from = surface.back();
  const double run = to.x - from.x, rise = to.y - from.y;
  const double length = std::sqrt(run * run + rise * rise);
  if (rise != 0 && pressure_ + pressure > 0) {
    mesh.wet_faces.push_back(
        {from.along, from.along + length, from.y, rise, pressure_, pressure - pressure_});
  }
  pressure_ = pressure;
  if (!changes) {
    const Station before = surface[surface.size() - 2];
    if (in_line({before.x, before.y}, {from.x, from.y}, to)) surface.pop_back();
  }
  surface.push_back({to.x, to.y, from.along + length});
}

void Ground::add_floor(Floor floor) {
  if (std::max(floor.from.y, floor.to.y) <= bottom) return;
  const auto last = std::find_if(floors.rbegin(), floors.rend(),
                                 [&](const Floor& other) { return other.layer == floor.layer; });
  if (last != floors.rend() && last->to.x == floor.from.x &&
      std::abs(last->to.y - floor.from.y) < sliver && in_line(last->from, last->to, floor.to)) {
    last->to = floor.to;
    last->mixed |= floor.mixed;
  } else {
    floors.push_back(floor);
  }
}

void narrow(const Mesh<double>& mesh, Mesh<float>& single) {
  single.strips.clear();
  single.cells.clear();
  single.wet_faces.clear();
  for (const auto& [left, right, surcharge, first, last] : mesh.strips) {
    single.strips.push_back({float(left), float(right), float(surcharge), first, last});
  }
  for (const auto& cell : mesh.cells) single.cells.push_back(narrowed(cell));
  for (const auto& face : mesh.wet_faces) single.wet_faces.push_back(narrowed(face));
  single.line_loads.clear();
  for (const auto& load : mesh.line_loads) single.line_loads.push_back(narrowed(load));
  single.method = mesh.method;
  single.under_wall = mesh.under_wall;
  single.thrust = static_cast<float>(mesh.thrust);
}

}  // namespace qq::slip
