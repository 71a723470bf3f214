#include "bindings/common.hpp"
#include "bindings/variants.hpp"
#include "core/wall/batch.hpp"

namespace qq::bindings {
namespace {

Doubles stability_table(const VariantArrays& arrays, const Doubles& kh, const Run& run) {
  const Variants wall = view(arrays);
  const std::span<const double> coefficients = view(kh);
  require(coefficients.size() == wall.count, "each variant needs one kh");
  Doubles table({wall.count, gravity_stability_columns});
  double* rows = table.mutable_data();
  {
    py::gil_scoped_release released;
    gravity_stability(run, wall, coefficients, rows);
  }
  return table;
}

Doubles critical_table(const std::vector<VariantArrays>& arrays, const Run& run) {
  std::vector<Variants> walls;
  std::size_t count = 0;
  for (const VariantArrays& wall : arrays) count += walls.emplace_back(view(wall)).count;
  Doubles table({count, gravity_critical_columns});
  double* rows = table.mutable_data();
  {
    py::gil_scoped_release released;
    gravity_critical(run, walls, rows);
  }
  return table;
}

const Area area([](py::module_& module) {
  module.def("gravity_stability", &stability_table, py::arg("wall"), py::arg("kh"), py::arg("run"));
  module.def("gravity_critical", &critical_table, py::arg("walls"), py::arg("run"));
});

}  // namespace
}  // namespace qq::bindings
