#include "bindings/common.hpp"
#include "bindings/variants.hpp"
#include "core/design/required.hpp"

namespace qq::bindings {
namespace {

std::span<const double> one_each(const Doubles& column, const Variants& wall) {
  require(view(column).size() == wall.count, "a column needs one value for each variant");
  return view(column);
}

Doubles widths(const VariantArrays& arrays, const Doubles& kh, const Doubles& widest,
               const design::Factors<3>& factors, bool rounded, const Run& run) {
  const Variants wall = view(arrays);
  const auto coefficients = one_each(kh, wall), limits = one_each(widest, wall);
  Doubles found(static_cast<py::ssize_t>(wall.count));
  double* first = found.mutable_data();
  {
    py::gil_scoped_release released;
    design::required_widths(run, wall, coefficients, limits, factors, rounded, first);
  }
  return found;
}

Doubles tips(const VariantArrays& arrays, const Doubles& kh, const Doubles& deepest,
             const Doubles& clay_top, const design::Factors<2>& factors, bool rounded,
             const Run& run) {
  const Variants wall = view(arrays);
  const auto coefficients = one_each(kh, wall), limits = one_each(deepest, wall),
             clay = one_each(clay_top, wall);
  Doubles table({wall.count, design::tip_columns});
  double* rows = table.mutable_data();
  {
    py::gil_scoped_release released;
    design::required_tips(run, wall, coefficients, limits, clay, factors, rounded, rows);
  }
  return table;
}

const Area area([](py::module_& module) {
  const py::arg wall("wall"), kh("kh"), factors("factors"), rounded("rounded"), run("run");
  module.def("required_widths", &widths, wall, kh, py::arg("widest"), factors, rounded, run);
  module.def("required_tips", &tips, wall, kh, py::arg("deepest"), py::arg("clay_top"), factors,
             rounded, run);
});

}  // namespace
}  // namespace qq::bindings
