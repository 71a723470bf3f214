#include "bindings/variants.hpp"
#include "core/slip/batch.hpp"

namespace qq::bindings {
namespace {

// The number of points of each layer and of the water table, of loads, of line loads, and of points
// to pass below.
using Counts =
    std::tuple<std::vector<std::size_t>, std::size_t, std::size_t, std::size_t, std::size_t>;

// A row for each slide: its value, the circle, and the x of the two ends.
Doubles slip_circles(const VariantArrays& variants, const Counts& counts,
                     const std::optional<Doubles>& kh, const std::optional<Doubles>& circles,
                     int slices, bool fellenius, const Run& run) {
  const auto& [layers, water, loads, line_loads, below] = counts;
  const auto method = fellenius ? slip::Method::modified_fellenius : slip::Method::bishop;
  const slip::Batch batch{
      view(variants), {layers, water, loads, line_loads, below, method}, slices};
  const std::size_t count = kh ? view(*kh).size() : batch.variants.count;
  require(!batch.layout.layer_points.empty(), "a section needs a layer");
  for (const std::size_t points : batch.layout.layer_points) require(points > 0, "a top is empty");
  require(batch.variants.base.size() == batch.layout.size(), "the section has the wrong length");
  require(batch.variants.count == 1 || batch.variants.count == count, "one kh for each variant");
  require(!circles || (kh && view(*circles).size() == 3 * count), "one circle for each kh");

  constexpr std::size_t columns = sizeof(slip::Slide) / sizeof(double);
  Doubles rows({count, columns});
  const std::span slides(reinterpret_cast<slip::Slide*>(rows.mutable_data()), count);
  const double* khs = kh ? kh->data() : nullptr;
  const double* given = circles ? circles->data() : nullptr;
  {
    py::gil_scoped_release released;
    if (given) {
      for (std::size_t i = 0; i < count; ++i) {
        slides[i].circle = {given[3 * i], given[3 * i + 1], given[3 * i + 2]};
      }
      batch.evaluate(run, khs, slides);
    } else {
      batch.search(run, khs, slides);
    }
  }
  return rows;
}

const Area area([](py::module_& module) { module.def("slip_circles", &slip_circles); });

}  // namespace
}  // namespace qq::bindings
