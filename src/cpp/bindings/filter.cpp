#include <array>
#include <bit>
#include <optional>

#include "bindings/filters.hpp"
#include "bindings/records.hpp"
#include "core/filter/coefficient.hpp"

namespace qq::bindings {
namespace {

using FilterNumbers = std::array<double, 3>;

Responses gains(const FilterNumbers& filter, const Doubles& frequency_hz) {
  Responses out(frequency_hz.request().shape);
  standard_gains(std::bit_cast<StandardFilter>(filter), view(frequency_hz), out.mutable_data());
  return out;
}

std::pair<Doubles, Doubles> peaks(const RecordArrays& arrays,
                                  const std::vector<FilterNumbers>& numbers,
                                  const std::optional<Responses>& responses, std::size_t n_fft,
                                  double dt, bool single, const Run& run) {
  const auto records = view(arrays);
  std::vector<StandardFilter> standard;
  for (const auto& each : numbers) standard.push_back(std::bit_cast<StandardFilter>(each));
  const Filters filters{standard, responses ? bank(*responses) : FilterBank{n_fft, 0, nullptr}, dt};
  require(std::has_single_bit(n_fft), "n_fft is a power of two");
  require(filters.table.n_fft == n_fft, "the responses are for another length");
  for (const auto record : records) require(record.size() <= n_fft, "a record exceeds n_fft");
  Doubles peak({records.size(), filters.count()}), srss({records.size(), filters.count()});
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(filter_peaks)(run, records, filters,
                              single ? Precision::single : Precision::double_, peak.mutable_data(),
                              srss.mutable_data());
  }
  return {peak, srss};
}

Doubles filtered(const Doubles& record, const Responses& responses, std::size_t n_fft,
                 const Run& run) {
  const FilterBank filters = bank(responses);
  require(filters.n_fft == n_fft, "the responses are for another length");
  require(view(record).size() <= n_fft, "the record exceeds n_fft");
  Doubles out(record.size());
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(apply_filter)(view(record), filters, {out.mutable_data(), view(out).size()});
  }
  return out;
}

Doubles coefficients(const std::array<double, sizeof(Formula) / sizeof(double)>& formula,
                     const Doubles& peak, const Doubles& srss, const std::array<Doubles, 4>& sites,
                     bool paired, bool details, const Run& run) {
  const FilteredMotions motions{view(peak), view(srss)};
  const WallSites walls{view(sites[0]), view(sites[1]), view(sites[2]), view(sites[3])};
  require(peak.size() == srss.size(), "each peak has an SRSS");
  for (const Doubles& column : sites) {
    require(column.size() == (paired ? peak : sites[0]).size(), "a column has the wrong length");
  }
  const std::size_t pairs = motions.peak.size() * (paired ? 1 : walls.height.size());
  Doubles table({std::size_t(details ? 6 : 1), pairs});
  auto row = [&, first = table.mutable_data()](std::size_t r) {
    return r == 0 || details ? first + r * pairs : nullptr;
  };
  {
    py::gil_scoped_release released;
    acting_coefficients(run, std::bit_cast<Formula>(formula), motions, walls, paired,
                        {row(0), row(1), row(2), row(3), row(4), row(5)});
  }
  return table;
}

const Area area([](py::module_& module) {
  using py::arg;
  module.def("standard_gains", &gains, arg("filter"), arg("frequency_hz"));
  module.def("filter_peaks", &peaks, arg("records"), arg("standard"), arg("responses"),
             arg("n_fft"), arg("dt"), arg("single"), arg("run"));
  module.def("apply_filter", &filtered, arg("record"), arg("responses"), arg("n_fft"), arg("run"));
  module.def("acting_coefficients", &coefficients, arg("formula"), arg("peak"), arg("srss"),
             arg("sites"), arg("paired"), arg("details"), arg("run"));
});

}  // namespace
}  // namespace qq::bindings
