#include "core/filter/filter.hpp"

#include "core/fft/ends.hpp"

namespace qq::QQ_ISA {
namespace {

using namespace fft;
using Records = std::span<const std::span<const double>>;

// With many filters, this many bytes of spectra share each filter. AVX-512 needs them in the
// level-2 cache; narrower vectors are fed well enough from level 3.
constexpr std::size_t tile_bytes = (vector_bytes == 64 ? 384 : 1024) * 1024;

// What `gain_rows` gives for a table. Making the rows costs no more than fetching them from memory,
// so a batch of any number of these filters stores none.
template <class T>
[[gnu::noinline]] void standard_rows(const Plan<T>& plan, const StandardFilter filter, double dt,
                                     Complex<T>* rows) {
  constexpr std::size_t W = lanes<double>;
  const double bin_hz = 1 / (double(plan.size) * dt);
  double offsets[lanes<T>];
  for (std::size_t lane = 0; lane < lanes<T>; ++lane) {
    offsets[lane] = plan.bin(0, lane) - plan.bin(0, 0);
  }
  const double weights[] = {plan.weight(0), plan.weight(plan.last_branch)};
  for (std::size_t r = 0; r < plan.rows; ++r) {
    const double first = plan.bin(r, 0), weight = weights[r >= plan.last_branch];
    const double signed_weight = std::copysign(weight, first);
    for (std::size_t lane = 0; lane < lanes<T>; lane += W) {
      const Vec<double> frequency = vabs(first + load(offsets + lane)) * bin_hz;
      Vec<double> re, im;
      filter.gain(vmax(frequency - filter.corner_hz, Vec<double>{}), re, im);
      re *= weight;
      im *= signed_weight;
      if constexpr (std::is_same_v<T, double>) {
        rows[r] = {re, im};
      } else {
        for (std::size_t i = 0; i < W; ++i) {
          rows[r].re[lane + i] = T(re[i]);
          rows[r].im[lane + i] = T(im[i]);
        }
      }
    }
  }
}

template <class T>
void peaks(const Run& run, Records records, const Filters& filters, double* peak, double* srss) {
  const std::size_t n_fft = filters.table.n_fft, count = filters.count();
  const std::size_t standard = filters.standard.size();
  const Plan<T>& plan = Plan<T>::of(plan_size<T>(n_fft));
  std::vector<Rows<T>> gains(count);
  for_each_item(run, filters.table.count, 8, [&](std::size_t f) {
    gains[standard + f] = gain_rows(plan, filters.table.response(f), n_fft);
  });
  auto put = [&](std::size_t r, std::size_t f, const PeakAndSquares<T>& gathered) {
    peak[r * count + f] = gathered.peak();
    srss[r * count + f] = std::sqrt(gathered.squares() * n_fft / plan.size);
  };

  if (count == 1) {
    if (standard) {
      gains[0].resize(plan.rows);
      standard_rows(plan, filters.standard[0], filters.dt, gains[0].data());
    }
    const std::size_t grain = std::clamp<std::size_t>(records.size() / (8 * run.threads), 1,
                                                      1 + (std::size_t{1} << 21) / plan.size);
    return parallel_for(run, records.size(), grain, [&]() -> Worker {
      return [&, transform = Transform<T>(plan.size), repeated = std::vector<double>()](
                 std::size_t begin, std::size_t end) mutable {
        transform.round_trips(
            end - begin,
            [&](std::size_t r) { return circular_samples<T>(records[begin + r], n_fft, repeated); },
            [&](const Complex<T>* x) { return Product<T>{x, gains[0].data()}; },
            PeakAndSquares<T>(),
            [&](std::size_t r, const PeakAndSquares<T>& found) { put(begin + r, 0, found); });
      };
    });
  }

  const std::size_t tile = std::clamp<std::size_t>(
      std::min(tile_bytes / (plan.size * sizeof(T)), records.size() / run.threads), 1, 16);
  parallel_for(run, records.size(), tile, [&]() -> Worker {
    return [&, transform = Transform<T>(plan.size), repeated = std::vector<double>(),
            spectra = Rows<T>(tile * plan.rows),
            made = Rows<T>(standard ? plan.rows : 0)](std::size_t begin, std::size_t end) mutable {
      auto spectrum = [&](std::size_t r) { return &spectra[(r - begin) * plan.rows]; };
      for (std::size_t r = begin; r < end; ++r) {
        transform.forward(circular_samples<T>(records[r], n_fft, repeated), spectrum(r));
      }
      for (std::size_t f = 0; f < count; ++f) {
        if (f + 1 < count) transform.lookahead = Lookahead(std::span(gains[f + 1]));
        if (f < standard) standard_rows(plan, filters.standard[f], filters.dt, made.data());
        for (std::size_t r = begin; r < end; ++r) {
          const Product<T> filtered{spectrum(r), (f < standard ? made : gains[f]).data()};
          put(r, f, transform.inverse(filtered, PeakAndSquares<T>()));
        }
      }
    };
  });
}

}  // namespace

void filter_peaks(const Run& run, Records records, const Filters& filters, Precision precision,
                  double* peak, double* srss) {
  if (precision == Precision::single) return peaks<float>(run, records, filters, peak, srss);
  peaks<double>(run, records, filters, peak, srss);
}

void apply_filter(std::span<const double> record, const FilterBank& filters,
                  std::span<double> out) {
  Transform<double> transform(plan_size<double>(filters.n_fft));
  const Rows<double> gain = gain_rows(transform.plan, filters.response(0), filters.n_fft);
  std::vector<double> repeated;
  transform.round_trips(
      1, [&](std::size_t) { return circular_samples<double>(record, filters.n_fft, repeated); },
      [&](const Complex<double>* x) { return Product<double>{x, gain.data()}; },
      Written<double>{out}, [](std::size_t, const Written<double>&) {});
}

}  // namespace qq::QQ_ISA
