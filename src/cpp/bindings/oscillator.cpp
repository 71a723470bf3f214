#include "core/oscillator/oscillator.hpp"

#include "bindings/records.hpp"

namespace qq::bindings {
namespace {

// Keeps the views that `Motions` points at.
struct Batch {
  std::vector<std::span<const double>> acc;
  std::span<const double> dt;

  Batch(const RecordArrays& arrays, const Doubles& steps) : acc(view(arrays)), dt(view(steps)) {
    require(acc.size() == dt.size(), "each record has a step");
  }
  Motions motions() const { return {acc, dt}; }
};

Doubles spectra(const RecordArrays& arrays, const Doubles& dt, const Doubles& periods,
                const Doubles& damping, const Run& run) {
  const Batch batch(arrays, dt);
  require(periods.size() == damping.size(), "each period has a damping");
  Doubles table({py::ssize_t{4}, dt.size(), periods.size()});
  double* const first = table.mutable_data();
  const std::size_t size = dt.size() * periods.size();
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(response_spectra)(run, batch.motions(), view(periods), view(damping),
                                  {first, first + size, first + 2 * size, first + 3 * size});
  }
  return table;
}

std::pair<Doubles, Array<bool>> slips(const RecordArrays& arrays, const Doubles& dt,
                                      const Doubles& ky, double gravity, const Run& run) {
  const Batch batch(arrays, dt);
  Doubles displacement({dt.size(), ky.size()});
  Array<bool> moving({dt.size(), ky.size()});
  const SlipColumns out{displacement.mutable_data(), moving.mutable_data()};
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(sliding_displacements)(run, batch.motions(), view(ky), gravity, out);
  }
  return {displacement, moving};
}

Doubles paired_slips(const RecordArrays& arrays, const Doubles& dt,
                     const Array<std::int64_t>& record, const Doubles& scale, const Doubles& ky,
                     double gravity, const Run& run) {
  const Batch batch(arrays, dt);
  require(scale.size() == record.size() && ky.size() == record.size(), "columns differ in length");
  for (const std::int64_t r : view(record)) require(r >= 0 && r < dt.size(), "no such record");
  Doubles displacement(record.size());
  double* const out = displacement.mutable_data();
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(paired_sliding_displacements)(run, batch.motions(),
                                              {view(record), view(scale), view(ky)}, gravity, out);
  }
  return displacement;
}

std::pair<Doubles, Doubles> integrals(const Doubles& acc, double dt) {
  Doubles velocity(acc.size()), displacement(acc.size());
  {
    py::gil_scoped_release released;
    integrate(view(acc), dt, velocity.mutable_data(), displacement.mutable_data());
  }
  return {velocity, displacement};
}

std::pair<Doubles, Doubles> measures(const RecordArrays& arrays, const Doubles& dt,
                                     const Run& run) {
  const Batch batch(arrays, dt);
  Doubles pgv(dt.size()), psi(dt.size());
  {
    py::gil_scoped_release released;
    velocity_measures(run, batch.motions(), pgv.mutable_data(), psi.mutable_data());
  }
  return {pgv, psi};
}

const Area area([](py::module_& module) {
  using py::arg;
  module.def("response_spectra", &spectra, arg("records"), arg("dt"), arg("periods"),
             arg("damping"), arg("run"));
  module.def("sliding_displacements", &slips, arg("records"), arg("dt"), arg("ky"), arg("gravity"),
             arg("run"));
  module.def("paired_sliding_displacements", &paired_slips, arg("records"), arg("dt"),
             arg("record"), arg("scale"), arg("ky"), arg("gravity"), arg("run"));
  module.def("integrate", &integrals, arg("acc"), arg("dt"));
  module.def("velocity_measures", &measures, arg("records"), arg("dt"), arg("run"));
});

}  // namespace
}  // namespace qq::bindings
