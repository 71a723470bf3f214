// What the binding files share.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <stdexcept>

#include "core/runtime/parallel.hpp"

namespace qq::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Doubles = Array<double>;

template <class T>
std::span<const T> view(const Array<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

// Python checks users' input. This guards the memory against a fault in those checks.
inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

// Each binding file holds one `const Area area(bind);`, which adds its functions to the module.
struct Area {
  using Bind = void (*)(py::module_&);
  explicit Area(Bind bind) { all().push_back(bind); }
  static std::vector<Bind>& all() {
    static std::vector<Bind> areas;
    return areas;
  }
};

}  // namespace qq::bindings
