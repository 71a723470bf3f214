#include "bindings/common.hpp"

namespace qq::bindings {
namespace {

Isa isa_named(const std::string& name) {
  for (const Isa isa : supported_isas()) {
    if (isa_name(isa) == name) return isa;
  }
  throw std::invalid_argument("this processor does not run " + name);
}

// Holds Python objects, so it is made and destroyed with the GIL, and passed on by reference.
Run make_run(int threads, const std::string& isa, py::object progress) {
  auto poll = [progress = std::move(progress)](std::size_t done, std::size_t total) {
    py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    if (!progress.is_none()) progress(done, total);
  };
  return {threads, isa_named(isa), poll};
}

}  // namespace
}  // namespace qq::bindings

PYBIND11_MODULE(_core, module) {
  using namespace qq::bindings;
  module.doc() = "The native core of quayquake. Private: its names may change in any release.";
  module.attr("compiler") = __VERSION__;
  module.def("instruction_sets", [] {
    std::vector<std::string> names;
    for (const qq::Isa isa : qq::supported_isas()) names.push_back(qq::isa_name(isa));
    return names;
  });
  py::class_<qq::Run>(module, "Run")
      .def(py::init(&make_run), py::arg("threads"), py::arg("isa"), py::arg("progress"));
  for (const Area::Bind bind : Area::all()) bind(module);
}
