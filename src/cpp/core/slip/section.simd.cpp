// General sections: given circles in double precision, and the search for the worst.
#include <memory>

#include "core/slip/kernels.hpp"
#include "core/slip/search.hpp"

namespace qq::QQ_ISA {
namespace {

using slip::Slide;
using slip::Station;

constexpr double never = Bishop<double>::never;

// Calls `take(from, to)` for each separate mass that a circle cuts off: one that begins and ends on
// the lower half of the circle, within the section, and stays above the bottom.
template <class Take>
void for_each_mass(const slip::Ground& ground, Circle circle, Take take) {
  const double cx = circle.x, cy = circle.y, radius = circle.radius;
  const double blur = 1e-11 * radius + 4e-15 * (std::abs(ground.origin.x) + std::abs(cx) +
                                                std::abs(ground.origin.y) + std::abs(cy));
  const auto inside = [&](Station p) {
    return (p.x - cx) * (p.x - cx) + (p.y - cy) * (p.y - cy) < radius * (radius - 2 * blur);
  };
  Station start{};
  bool entered = false;
  for (std::size_t k = 1; k < ground.surface.size(); ++k) {
    const Station a = ground.surface[k - 1], b = ground.surface[k];
    const double length = b.along - a.along, ex = (b.x - a.x) / length, ey = (b.y - a.y) / length;
    const double foot = (cx - a.x) * ex + (cy - a.y) * ey, off = (cy - a.y) * ex - (cx - a.x) * ey;
    const double half = std::sqrt(std::max((radius - off) * (radius + off), 0.0));
    const double in = std::clamp(foot - half, 0.0, length),
                 out = std::clamp(foot + half, 0.0, length);
    if (!(in < out) && !inside(a) && !inside(b)) continue;
    const auto at = [&](double s) {
      return s < length ? Station{a.x + s * ex, a.y + s * ey, a.along + s} : b;
    };
    if (!inside(a) && at(in).y <= cy + blur) start = at(in), entered = true;
    const Station end = at(out);
    if (inside(b) || end.y > cy + blur || !entered) continue;
    const double run = end.x - start.x, rise = end.y - start.y;
    const double lowest = start.x < cx && cx < end.x ? cy - radius : std::min(start.y, end.y);
    if (run > blur && run * run + rise * rise > 1e4 * radius * blur &&
        lowest >= ground.bottom - 100 * blur) {
      take(start, end);
    }
    entered = false;
  }
}

// The greatest vertical thickness of a mass.
double depth_of(const slip::Ground& ground, Circle circle, Station from, Station to) {
  double depth = 0;
  for (std::size_t k = 1; k < ground.surface.size(); ++k) {
    const Station a = ground.surface[k - 1], b = ground.surface[k];
    const double left = std::max(a.x, from.x), right = std::min(b.x, to.x);
    if (left >= right) continue;
    // The arc is furthest from a straight line where it is parallel to it.
    const double sine = (b.y - a.y) / (b.along - a.along);
    const double x = std::clamp(circle.x + circle.radius * sine, left, right), arm = x - circle.x;
    const double drop = std::sqrt(std::max(circle.radius * circle.radius - arm * arm, 0.0));
    depth = std::max(depth, a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x) - (circle.y - drop));
  }
  return depth;
}

// A circle that the search tries may also cut off other masses, which need not meet its limits.
bool within_limits(const slip::Ground& ground, Circle circle, Station from, Station to) {
  const auto holds = [](slip::Range range, double x) {
    return x > range.low - 1e-3 && x < range.high + 1e-3;
  };
  const slip::Limits& limits = ground.limits;
  return holds(limits.left, from.x) && holds(limits.right, to.x) &&
         (limits.depth == 0 || depth_of(ground, circle, from, to) > 0.99 * limits.depth);
}

class Slopes {
 public:
  void take(const slip::Section& section, int slices) {
    const slip::Polyline& surface = section.layers[0].top;
    const auto [low, high] = std::ranges::minmax(surface, {}, &slip::Point::y);
    ground_.cut(section, surface.front().x, surface.back().x,
                {(surface.front().x + surface.back().x) / 2, (low.y + high.y) / 2});
    slices_ = slices;
  }

  // A circle that cuts off several masses has the value of the worst.
  void evaluate(std::span<Slide> slides, const double* kh, Goal goal, bool limited = false) {
    constexpr std::size_t width = lanes<double>;
    Arcs<double> arcs{};
    Vec<double> khs{};
    std::array<Slide*, width> owners;
    std::size_t filled = 0;
    const auto flush = [&] {
      const bool critical = goal == Goal::critical_coefficient;
      bishop_.cut<gauss8>(ground_.mesh, arcs, critical || any(khs != 0), slices_);
      const Vec<double> values = critical ? bishop_.critical_coefficient() : bishop_.factor(khs, 1);
      for (std::size_t k = 0; k < filled; ++k) {
        Slide& slide = *owners[k];
        if (!(values[k] < slide.value) && slide.x_from < slide.x_to) continue;
        slide.value = std::min(slide.value, values[k]);
        slide.x_to = ground_.origin.x + arcs.x[k];
        slide.x_from = slide.x_to + arcs.left_x[k];
      }
      filled = 0;
    };
    for (Slide& slide : slides) {
      slide = {never, slide.circle, slide.circle.x, slide.circle.x};
      const Circle circle{slide.circle.x - ground_.origin.x, slide.circle.y - ground_.origin.y,
                          slide.circle.radius};
      for_each_mass(ground_, circle, [&](Station from, Station to) {
        if (limited && !within_limits(ground_, circle, from, to)) return;
        // Rounded ends are not equally far from the centre, and deep water would turn the mass.
        const double run = from.x - to.x, rise = from.y - to.y;
        const double cx = circle.x - to.x, cy = circle.y - to.y;
        const double shift = 0.5 - (cx * run + cy * rise) / (run * run + rise * rise);
        // The first mass fills every lane, so that none is ever empty.
        for (std::size_t k = filled; k < (filled ? filled + 1 : width); ++k) {
          arcs.x[k] = to.x, arcs.y[k] = to.y;
          arcs.left_x[k] = run, arcs.left_y[k] = rise;
          arcs.centre_x[k] = cx + shift * run, arcs.centre_y[k] = std::max(cy + shift * rise, 0.0);
          arcs.from[k] = from.along, arcs.to[k] = to.along;
          khs[k] = *kh;
        }
        owners[filled++] = &slide;
        if (filled == width) flush();
      });
      ++kh;
    }
    if (filled) flush();
  }

  Slide worst(const slip::Section& section, double kh, Goal goal) {
    // One dry soil with no load has few valleys, and they are wide and smooth.
    const bool plain = section.layers.size() == 1 && section.loads.empty() &&
                       section.water_table.empty() && section.line_loads.empty() &&
                       !section.limits.any();
    const int stations = plain ? 10 : 20 + 4 * std::min<int>(section.layers.size() - 1, 6);
    search_.effort = plain ? Effort{.depths = 5, .settled = 2e-4f, .restarts = 2}
                           : Effort{.depths = 7, .settled = 1e-4f, .restarts = 3};
    Slide worst = search(ground_, kh, goal, stations);

    const slip::Polyline& surface = section.layers[0].top;
    const double width = surface.back().x - surface.front().x;
    search_.effort = {.depths = 13, .settled = 2e-5f, .restarts = 5};
    // Searches the ground about a point by itself, which keeps the digits of its small circles.
    const auto look_closely = [&](double x, double reach) {
      x += ground_.origin.x;
      detail_.cut(section, std::max(x - reach, surface.front().x),
                  std::min(x + reach, surface.back().x), {x, height_at(surface, x)});
      if (detail_.surface.size() < 3) return;
      const Slide small = search(detail_, kh, goal, 6);
      if (small.value < 0.999 * worst.value) worst = small;
    };
    // Under a line load the worst circle is often the smallest that the limits allow.
    for (const auto& load : ground_.mesh.line_loads) {
      if (section.limits.depth > 0) look_closely(load.x, 6 * section.limits.depth);
    }
    const auto& strips = ground_.mesh.strips;
    for (std::size_t k = 0; k < strips.size(); ++k) {
      const slip::Strip<double>& strip = strips[k];
      // Weight steadies the soil beside a load, so the worst circle at its edge is vanishingly
      // small.
      if (k > 0 && strip.surcharge != strips[k - 1].surcharge)
        look_closely(strip.left, std::max(1e-5 * width, 6 * section.limits.depth));
      // However little loose soil crops out on a face, it slides.
      const slip::Cell<double>& top = ground_.mesh.cells[strip.first];
      const double run = strip.right - strip.left;
      if (run < 1e-3 * width && top.cohesion < top.unit_weight * run * std::abs(top.top_slope)) {
        look_closely(strip.left + run / 2, run);
      }
    }
    return worst;
  }

 private:
  // Searches with at least so many stations, and more where the surface has short parts.
  Slide search(const slip::Ground& ground, double kh, Goal goal, int stations) {
    const std::vector<Station>& corners = ground.surface;
    if (corners.size() < 2) return {never, {}, 0, 0};
    const double length = corners.back().along;
    const double parts = std::clamp(2.0 * stations / double(corners.size()), 1.0, 5.0);
    spacing_.assign(corners.size(), length);
    for (std::size_t k = 1; k < corners.size(); ++k) {
      const double step =
          std::max((corners[k].along - corners[k - 1].along) / parts, 1e-4 * length);
      spacing_[k - 1] = std::min(spacing_[k - 1], step);
      spacing_[k] = step;
    }
    search_.take(ground);
    search_.space_stations(corners, spacing_, 0.4, length / stations);
    search_.goal = goal;
    search_.kh = float(kh);

    Slide worst{never, {}, 0, 0};
    search_.explore([&](Circle circle) {
      Slide slide{never, circle, 0, 0};
      evaluate({&slide, 1}, &kh, goal, true);
      if (slide.value < worst.value) worst = slide;
      return float(slide.value + (goal == Goal::critical_coefficient));
    });
    return worst;
  }

  slip::Ground ground_, detail_;
  int slices_ = 0;
  std::vector<double> spacing_;
  Search search_;
  Bishop<double> bishop_;
};

Slopes& scratch(const slip::Section& section, int slices) {
  thread_local const auto slopes = std::make_unique<Slopes>();
  slopes->take(section, slices);
  return *slopes;
}

}  // namespace

void evaluate_circles(const slip::Section& section, const double* kh, int slices,
                      std::span<Slide> slides) {
  scratch(section, slices).evaluate(slides, kh, Goal::factor);
}

Slide least_factor(const slip::Section& section, double kh, int slices) {
  return scratch(section, slices).worst(section, kh, Goal::factor);
}

Slide least_coefficient(const slip::Section& section, int slices) {
  Slopes& slopes = scratch(section, slices);
  Slide at_rest = slopes.worst(section, 0, Goal::factor);
  if (at_rest.value > 1) return slopes.worst(section, 0, Goal::critical_coefficient);
  at_rest.value = 0;
  return at_rest;
}

}  // namespace qq::QQ_ISA
