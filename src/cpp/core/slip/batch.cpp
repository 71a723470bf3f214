#include "core/slip/batch.hpp"

#include <cmath>
#include <numbers>

namespace qq::slip {
namespace {

// Calls `work(section, begin, end)` on runs of at most `grain` slides that share a variant.
template <class Work>
void for_each_section(const Batch& batch, const Run& run, std::size_t count, std::size_t grain,
                      Work work) {
  const bool shared = batch.variants.count == 1;
  parallel_for(run, count, grain, [&]() -> Worker {
    return [&, numbers = std::vector<double>(), section = Section()](std::size_t begin,
                                                                     std::size_t end) mutable {
      for (std::size_t i = begin; i < end; i = shared ? end : i + 1) {
        batch.variants.fill(shared ? 0 : i, numbers);
        batch.layout.read(numbers, section);
        work(section, i, shared ? end : i + 1);
      }
    };
  });
}

}  // namespace

std::size_t Layout::size() const {
  std::size_t size = 7 + 2 * (water_points + points_below) + 3 * (loads + line_loads);
  for (const std::size_t points : layer_points) size += 3 + 2 * points;
  return size;
}

void Layout::read(std::span<const double> numbers, Section& section) const {
  auto next = [at = numbers.begin()]() mutable { return *at++; };
  const auto read_line = [&](Polyline& line, std::size_t points) {
    line.resize(points);
    for (Point& point : line) point = {next(), next()};
  };
  section.bottom = next();
  section.water_unit_weight = next();
  section.layers.resize(layer_points.size());
  for (std::size_t j = 0; j < layer_points.size(); ++j) {
    Soil& soil = section.layers[j];
    soil.unit_weight = next();
    soil.cohesion = next();
    soil.tan_phi = std::tan(next() * std::numbers::pi / 180);
    read_line(soil.top, layer_points[j]);
  }
  read_line(section.water_table, water_points);
  section.loads.resize(loads);
  for (SurfaceLoad& load : section.loads) load = {next(), next(), next()};
  section.line_loads.resize(line_loads);
  for (LineLoad<double>& load : section.line_loads) load = {next(), next(), next()};
  for (Range* range : {&section.limits.left, &section.limits.right}) {
    const Range given{next(), next()};
    *range = std::isnan(given.low) ? Range{} : given;
  }
  section.limits.depth = std::fmax(next(), 0.0);
  read_line(section.limits.below, points_below);
  section.method = method;
}

void Batch::evaluate(const Run& run, const double* kh, std::span<Slide> slides) const {
  for_each_section(*this, run, slides.size(), 256,
                   [&](const Section& section, std::size_t begin, std::size_t end) {
                     QQ_DISPATCH(evaluate_circles)
                     (section, kh + begin, slices, slides.subspan(begin, end - begin));
                   });
}

void Batch::search(const Run& run, const double* kh, std::span<Slide> slides) const {
  for_each_section(*this, run, slides.size(), 1,
                   [&](const Section& section, std::size_t i, std::size_t) {
                     slides[i] = kh ? QQ_DISPATCH(least_factor)(section, kh[i], slices)
                                    : QQ_DISPATCH(least_coefficient)(section, slices);
                   });
}

}  // namespace qq::slip
