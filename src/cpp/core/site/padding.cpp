#include "core/site/padding.hpp"

#include <bit>
#include <numbers>

namespace qq::site {
namespace {

// Ringing counts until it falls to this share of the record's peak.
constexpr double quiet = 0.01;
// A record that ends above 2^4 times that is cut off in mid-shaking, and gives longer histories.
constexpr std::size_t levels = 7, cut_off_level = 4;
// Softened soil is taken to be this many times slower.
constexpr double slowing = 3;

// When a record is loud: its first sample above `quiet`, and its last above each doubling of that.
struct Loudness {
  double first = 0;
  std::array<double, levels> last{};
  bool silent = true;

  Loudness() = default;
  explicit Loudness(std::span<const double> acc) {
    std::array<double, 8> peaks{};  // apart, so that no comparison waits for the one before
    for (std::size_t i = 0; i < acc.size(); ++i) {
      peaks[i % 8] = std::max(peaks[i % 8], std::abs(acc[i]));
    }
    const double peak = *std::max_element(peaks.begin(), peaks.end());
    if ((silent = !(peak > 0 && std::isfinite(peak)))) return;
    auto above = [](double level) { return [=](double a) { return std::abs(a) >= level; }; };
    first = double(std::find_if(acc.begin(), acc.end(), above(quiet * peak)) - acc.begin());
    auto at = acc.rbegin();
    for (std::size_t k = 0; k < levels; ++k) {
      at = std::find_if(at, acc.rend(), above(quiet * peak * (1 << k)));
      last[k] = double(acc.rend() - at);
    }
  }
};

// A low estimate of how fast free vibration dies, in 1/s: by damping, and by waves that leave.
double decay_rate(const Column& column, Place input) {
  auto impedance = [](const Layer& layer) { return layer.unit_weight * layer.vs; };
  double damping = 0, contrast = 1;
  const double time = column.travel_time(), rock = impedance(column.layers.back());
  for (std::size_t m = 0; m < column.soils(); ++m) {
    const Layer& layer = column.layers[m];
    damping += column.at_rest(m).damping * layer.thickness / layer.vs / time;
    contrast = std::min({contrast, impedance(layer) / rock, rock / impedance(layer)});
  }
  const double radiation = input == Place::outcrop ? std::atanh(contrast) : 0;
  return (damping * std::numbers::pi / 2 + radiation) / time;
}

}  // namespace

void choose_lengths(const Run& run, std::span<const Motion> records,
                    std::span<const Column> columns, const Settings& settings, std::span<Job> jobs,
                    bool* wraps) {
  std::vector<char> used(records.size());
  for (const Job& job : jobs) used[job.record] = true;
  std::vector<Loudness> loudness(records.size());
  for_each_item(run, records.size(), 16, [&](std::size_t r) {
    if (used[r]) loudness[r] = Loudness(records[r].acc);
  });

  for_each_item(run, jobs.size(), 4096, [&](std::size_t j) {
    Job& job = jobs[j];
    const Column& column = columns[job.column];
    const Loudness& loud = loudness[job.record];
    const std::size_t own = records[job.record].acc.size();
    const double dt = records[job.record].dt, samples = double(own);
    const bool softens = settings.method != Method::linear && column.softens();
    const double delay = column.travel_time() * (softens ? slowing : 1) / dt;

    double needed = samples;
    bool cut_off = false;
    if (loud.silent || column.soils() == 0) {
      // Nothing rings.
    } else if (settings.input == Place::surface) {
      // The motion below is that of the surface a little earlier and a little later.
      needed = std::max({needed, loud.last[0] + delay, samples + delay - loud.first});
    } else {
      const double halving = std::numbers::ln2 / (decay_rate(column, settings.input) * dt);
      for (std::size_t k = 0; k < levels; ++k) {
        needed = std::max(needed, loud.last[k] + delay + (k + 1) * halving);
      }
      cut_off = loud.last[cut_off_level] + delay + std::min(halving, 2 / dt) > samples;
    }

    if (job.n_fft == 0) {
      const double most = double(std::clamp<std::size_t>(4 * std::bit_ceil(own), 1 << 17, 1 << 24));
      const auto held = std::size_t(std::ceil(std::max(samples, std::min(needed, most))));
      job.n_fft = std::max(std::bit_ceil(held), shortest_transform);
    }
    wraps[j] = needed > double(job.n_fft);
    job.length = std::int64_t(std::ceil(cut_off ? std::min(needed, double(job.n_fft)) : samples));
  });
}

}  // namespace qq::site
