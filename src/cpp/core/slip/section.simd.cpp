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
  const auto [cx, cy, radius] = circle;
  const double blur = 1e-11 * radius + 4e-15 * (std::abs(ground.origin.x) + std::abs(cx) +
                                                std::abs(ground.origin.y) + std::abs(cy));
  const auto inside = [&](Station p) {
    return (p.x - cx) * (p.x - cx) + (p.y - cy) * (p.y - cy) < radius * (radius - 2 * blur);
  };
  std::optional<Station> start;
  for (std::size_t k = 1; k < ground.surface.size(); ++k) {
    const Station a = ground.surface[k - 1], b = ground.surface[k];
    const double length = b.along - a.along, ex = (b.x - a.x) / length, ey = (b.y - a.y) / length;
    const double foot = (cx - a.x) * ex + (cy - a.y) * ey, off = (cy - a.y) * ex - (cx - a.x) * ey;
    const double half = std::sqrt(std::max((radius - off) * (radius + off), 0.0));
    const double in = std::clamp(foot - half, 0.0, length),
                 out = std::clamp(foot + half, 0.0, length);
    if (!(in < out) && !inside(a) && !inside(b)) continue;
    const auto at = [&](double s) { return Station{a.x + s * ex, a.y + s * ey, a.along + s}; };
    if (!inside(a) && at(in).y <= cy + blur) start = at(in);
    const Station end = at(out);
    if (inside(b) || end.y > cy + blur || !start) continue;
    const double run = end.x - start->x, rise = end.y - start->y;
    const double lowest = start->x < cx && cx < end.x ? cy - radius : std::min(start->y, end.y);
    if (run > blur && run * run + rise * rise > 1e4 * radius * blur &&
        lowest >= ground.bottom - 100 * blur) {
      take(*start, end);
    }
    start.reset();
  }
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
  void evaluate(std::span<Slide> slides, const double* kh, Goal goal) {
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
        // The first mass fills every lane, so that none is ever empty.
        for (std::size_t k = filled; k < (filled ? filled + 1 : width); ++k) {
          arcs.x[k] = to.x, arcs.y[k] = to.y;
          arcs.left_x[k] = from.x - to.x, arcs.left_y[k] = from.y - to.y;
          arcs.centre_x[k] = circle.x - to.x, arcs.centre_y[k] = std::max(circle.y - to.y, 0.0);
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
    Slide worst = search(ground_, kh, goal, 20 + 4 * std::min<int>(section.layers.size() - 1, 6));
    // Weight steadies the soil beside a load, so the worst circle at its edge is vanishingly small.
    // Each edge is searched as a ground of its own, a hundred-thousandth of the section wide.
    const slip::Polyline& surface = section.layers[0].top;
    const double reach = 1e-5 * (surface.back().x - surface.front().x);
    for (std::size_t k = 1; k < ground_.mesh.strips.size(); ++k) {
      if (ground_.mesh.strips[k].surcharge == ground_.mesh.strips[k - 1].surcharge) continue;
      const double x = ground_.origin.x + ground_.mesh.strips[k].left;
      detail_.cut(section, x - reach, x + reach, {x, height_at(surface, x)});
      if (detail_.surface.size() < 3) continue;
      const Slide small = search(detail_, kh, goal, 4);
      if (small.value < 0.999 * worst.value) worst = small;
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
      evaluate({&slide, 1}, &kh, goal);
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
