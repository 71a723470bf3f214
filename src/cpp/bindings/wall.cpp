#include <tuple>

#include "bindings/common.hpp"
#include "bindings/variants.hpp"
#include "core/wall/batch.hpp"
#include "core/wall/working.hpp"

namespace qq::bindings {
namespace {

State state_of(bool permanent) { return permanent ? State::permanent : State::level1; }

template <auto fill, std::size_t columns>
Doubles stability_table(const VariantArrays& arrays, const Doubles& kh, bool permanent,
                        bool rounded, const Run& run) {
  const Variants wall = view(arrays);
  const std::span<const double> coefficients = view(kh);
  require(coefficients.size() == wall.count, "each variant needs one kh");
  Doubles table({wall.count, columns});
  double* rows = table.mutable_data();
  {
    py::gil_scoped_release released;
    fill(run, wall, coefficients, state_of(permanent), rounded, rows);
  }
  return table;
}

template <auto fill, std::size_t columns>
Doubles critical_table(const std::vector<VariantArrays>& arrays, const Run& run) {
  std::vector<Variants> walls;
  std::size_t count = 0;
  for (const VariantArrays& wall : arrays) count += walls.emplace_back(view(wall)).count;
  Doubles table({count, columns});
  double* rows = table.mutable_data();
  {
    py::gil_scoped_release released;
    fill(run, walls, rows);
  }
  return table;
}

template <class Wall>
auto working_lists(const VariantArrays& arrays, double kh, bool permanent, bool rounded) {
  Wall wall{};
  read_wall(view(arrays).base, wall, state_of(permanent));
  const Working steps = working(wall, kh, rounded);
  return std::tuple(steps.diagrams, steps.masses, steps.figures);
}

const Area area([](py::module_& module) {
  const py::arg wall("wall"), walls("walls"), kh("kh"), permanent("permanent"), rounded("rounded"),
      run("run");
  module.def("gravity_stability", &stability_table<gravity_stability, gravity_stability_columns>,
             wall, kh, permanent, rounded, run);
  module.def("sheet_pile_stability",
             &stability_table<sheet_pile_stability, sheet_pile_stability_columns>, wall, kh,
             permanent, rounded, run);
  module.def("gravity_critical", &critical_table<gravity_critical, gravity_critical_columns>, walls,
             run);
  module.def("sheet_pile_critical",
             &critical_table<sheet_pile_critical, sheet_pile_critical_columns>, walls, run);
  module.def("gravity_working", &working_lists<GravityWall>, wall, kh, permanent, rounded);
  module.def("sheet_pile_working", &working_lists<SheetPileWall>, wall, kh, permanent, rounded);
});

}  // namespace
}  // namespace qq::bindings
