#include <algorithm>
#include <bit>

#include "bindings/filters.hpp"
#include "bindings/records.hpp"
#include "core/site/cycles.hpp"
#include "core/site/padding.hpp"

namespace qq::bindings {
namespace {

using namespace site;
using Integers = Array<std::int64_t>;

// From Python: the layers of all columns, where each column starts, the points of all curves
// (log strain, modulus ratio and damping in rows), and each layer's range of those points.
using ColumnArrays = std::tuple<Doubles, Integers, Doubles, Integers>;
using SettingsTuple = std::tuple<int, int, int, double, double, std::size_t, double, double>;

// From Python: the samples of all columns, where each column's start, the chart's accelerations and
// N values in rows, its corner, and the log ratios and log cycles of the strength curve in rows.
using BoringArrays = std::tuple<Doubles, Integers, Doubles, std::pair<double, double>, Doubles>;

// `samples` holds the list that the result refers to.
Borings borings_of(const BoringArrays& given, std::vector<std::span<const Sample>>& samples) {
  const auto& [table, starts, chart, corner, strength] = given;
  const std::span all(reinterpret_cast<const Sample*>(table.data()),
                      view(table).size_bytes() / sizeof(Sample));
  for (std::size_t c = 1; c < view(starts).size(); ++c) {
    const std::size_t first = view(starts)[c - 1], last = view(starts)[c];
    require(first <= last && last <= all.size(), "a boring is outside the samples");
    samples.push_back(all.subspan(first, last - first));
  }
  const std::size_t points = view(chart).size() / 2, tests = view(strength).size() / 2;
  require(points > 1 && tests != 1, "a curve has two points");
  return {samples,
          {view(chart).first(points), view(chart).last(points), corner.first, corner.second},
          {view(strength).first(tests), view(strength).last(tests)}};
}

Settings settings_of(const SettingsTuple& given) {
  const auto& [method, input, modulus, ratio, tolerance, iterations, cutoff, smoothing] = given;
  require(iterations > 0 && smoothing > 0, "a setting is out of range");
  return {Method(method), Place(input), Modulus(modulus), ratio,
          tolerance,      iterations,   cutoff,           smoothing};
}

// The records and columns that jobs refer to.
struct Inputs {
  std::vector<Motion> records;
  std::vector<Curves> curves;
  std::vector<Column> columns;

  Inputs(const RecordArrays& arrays, const Doubles& dt, const ColumnArrays& of_columns) {
    const auto samples = view(arrays);
    require(samples.size() == view(dt).size(), "each record has a time step");
    for (std::size_t r = 0; r < samples.size(); ++r) records.push_back({samples[r], view(dt)[r]});

    const auto& [table, starts, points, ranges] = of_columns;
    const std::span layers(reinterpret_cast<const Layer*>(table.data()), view(table).size() / 4);
    const std::size_t count = view(points).size() / 3;
    require(view(ranges).size() == 2 * layers.size(), "each layer has a range of points");
    for (std::size_t m = 0; m < layers.size(); ++m) {
      const std::size_t first = view(ranges)[2 * m], last = view(ranges)[2 * m + 1];
      require(first <= last && last <= count, "a curve is outside the points");
      auto row = [&](std::size_t r) {
        return view(std::get<2>(of_columns)).subspan(r * count + first, last - first);
      };
      curves.push_back({row(0), row(1), row(2)});
    }
    for (std::size_t c = 1; c < view(starts).size(); ++c) {
      const std::size_t first = view(starts)[c - 1], last = view(starts)[c];
      require(first < last && last <= layers.size(), "a column is outside the layers");
      columns.push_back(
          {layers.subspan(first, last - first), std::span(curves).subspan(first, last - first)});
    }
  }

  // From Python: an array with the fields of Job.
  std::span<Job> jobs(py::array array) const {
    require(array.ndim() == 1 && array.itemsize() == sizeof(Job) &&
                (array.flags() & py::array::c_style),
            "jobs are one array of records");
    const std::span all(static_cast<Job*>(array.mutable_data()), std::size_t(array.size()));
    for (const Job& job : all) {
      require(std::size_t(job.record) < records.size() && std::size_t(job.column) < columns.size(),
              "a job is outside the batch");
    }
    return all;
  }
};

Array<bool> lengths(const RecordArrays& records, const Doubles& dt, const ColumnArrays& columns,
                    const SettingsTuple& settings, py::array job_array, const Run& run) {
  const Inputs inputs(records, dt, columns);
  const std::span<Job> jobs = inputs.jobs(job_array);
  Array<bool> wraps(jobs.size());
  bool* flags = wraps.mutable_data();
  {
    py::gil_scoped_release released;
    choose_lengths(run, inputs.records, inputs.columns, settings_of(settings), jobs, flags);
  }
  return wraps;
}

// Fills the arrays of `wanted`, which has one for each output that is asked for, a job a row.
void respond(const RecordArrays& records, const Doubles& dt, const ColumnArrays& columns,
             const SettingsTuple& settings, py::array job_array, const Doubles& depths,
             const Doubles& frequencies, const std::optional<Responses>& responses,
             const std::optional<BoringArrays>& of_borings, const py::dict& wanted,
             const Run& run) {
  const Inputs inputs(records, dt, columns);
  const std::span<const Job> jobs = inputs.jobs(job_array);
  std::size_t longest = 0, soils = 0;
  for (const Job& job : jobs) {
    const std::size_t n_fft = job.n_fft, own = inputs.records[job.record].acc.size();
    require(std::has_single_bit(n_fft) && n_fft >= std::max(own, shortest_transform) &&
                job.length > 0 && job.length <= job.n_fft,
            "a job has a wrong length");
    longest = std::max<std::size_t>(longest, job.length);
    soils = std::max(soils, inputs.columns[job.column].soils());
  }
  auto table = [&]<class T = double>(const char* name, std::size_t width) -> Table<T> {
    if (!wanted.contains(name)) return {};
    require(py::isinstance<py::array_t<T, py::array::c_style>>(wanted[name]), name);
    auto array = wanted[name].cast<Array<T>>();
    require(std::size_t(array.shape(0)) == jobs.size() && view(array).size() >= jobs.size() * width,
            name);
    return {array.mutable_data(), view(array).size() / jobs.size()};
  };
  auto complex_table = [&](const char* name) {
    return table.operator()<std::complex<double>>(name, view(frequencies).size());
  };
  require(!jobs.empty() && wanted.contains("summary"), "there are jobs and their summary");
  const std::size_t histories = longest * view(depths).size();
  const FilterBank filters = responses ? bank(*responses) : FilterBank{};
  std::vector<std::span<const Sample>> samples;
  const Borings borings = of_borings ? borings_of(*of_borings, samples) : Borings{};
  constexpr std::size_t fields = sizeof(Assessment) / sizeof(double);
  std::size_t most_samples = 0;
  for (const auto& each : samples) most_samples = std::max(most_samples, each.size());
  const Table<double> assessments = table("assessments", most_samples * fields);
  const Output out{
      reinterpret_cast<Summary*>(table("summary", sizeof(Summary) / sizeof(double)).data),
      table("max_strain", soils),
      table("modulus_ratio", soils),
      table("damping", soils),
      table("max_stress", soils),
      table("max_acceleration", soils),
      table("surface", longest),
      table("bedrock", longest),
      view(depths),
      {table("motion", histories), table("outcrop", histories), table("stress", histories),
       table("strain", histories)},
      view(frequencies),
      complex_table("transfer"),
      complex_table("transfer_within"),
      filters,
      table("peak", filters.count),
      table("srss", filters.count),
      borings,
      {reinterpret_cast<Assessment*>(assessments.data), assessments.width / fields},
      table("least_fl", 1)};
  require(!out.least_fl || samples.size() == inputs.columns.size(), "each column has its samples");
  require(!out.max_strain == !out.modulus_ratio && !out.max_strain == !out.damping &&
              !out.max_stress == !out.max_acceleration && !out.transfer == !out.transfer_within &&
              !out.peak == !out.srss && (!out.peak || filters.n_fft >= longest),
          "outputs come in sets");
  py::gil_scoped_release released;
  select_isa(run.isa);
  QQ_DISPATCH(site_response)(run, {inputs.records, inputs.columns, jobs}, settings_of(settings),
                             out);
}

Doubles cycles_of(const Doubles& histories, const Run& run) {
  require(histories.ndim() == 2 && histories.size() > 0, "histories are rows of samples");
  Doubles cycles(histories.shape(0));
  const std::span out(cycles.mutable_data(), std::size_t(cycles.size()));
  {
    py::gil_scoped_release released;
    select_isa(run.isa);
    QQ_DISPATCH(effective_cycles)(run, view(histories), out);
  }
  return cycles;
}

template <double (*Formula)(double, double)>
Doubles of_each_pair(const Doubles& first, const Doubles& second) {
  require(first.size() == second.size(), "the arguments come in pairs");
  Doubles found(first.size());
  std::transform(first.data(), first.data() + first.size(), second.data(), found.mutable_data(),
                 Formula);
  return found;
}

const Area area([](py::module_& module) {
  module.def("site_lengths", &lengths);
  module.def("site_response", &respond);
  module.def("effective_cycles", &cycles_of);
  module.def("waveform_factor", &of_each_pair<waveform_factor>);
  module.def("irregular_load_factor", &of_each_pair<irregular_load_factor>);
});

}  // namespace
}  // namespace qq::bindings
