#include "bindings/common.hpp"
#include "core/text/numbers.hpp"

namespace qq::bindings {
namespace {

std::optional<Doubles> scan(const py::bytes& data, std::size_t start, std::size_t columns,
                            std::size_t most) {
  const auto whole = static_cast<std::string_view>(data);
  require(start <= whole.size(), "the body starts within the data");
  const std::string_view text = whole.substr(start);
  // A number takes two bytes at least, so a header's false count allocates nothing.
  const std::size_t room = std::min(most, text.size() / 2);
  Doubles values(static_cast<py::ssize_t>(room));
  const std::span<double> out(values.mutable_data(), room);
  std::optional<std::size_t> count;
  {
    py::gil_scoped_release released;
    count = scan_numbers(text, columns, out);
  }
  if (!count) return {};
  if (*count < room) values.resize({*count}, false);
  return values;
}

const Area area([](py::module_& module) {
  using py::arg;
  module.def("scan_numbers", &scan, arg("data"), arg("start"), arg("columns"), arg("most"));
});

}  // namespace
}  // namespace qq::bindings
