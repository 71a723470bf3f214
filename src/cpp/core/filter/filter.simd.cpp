#include "core/filter/filter.hpp"

#include "core/fft/ends.hpp"

namespace qq::QQ_ISA {
namespace {

using namespace fft;
using Records = std::span<const std::span<const double>>;

// With many filters, this many bytes of spectra share each filter while it is in the level-2 cache.
constexpr std::size_t tile_bytes = 384 * 1024;

template <class T>
void peaks(const Run& run, Records records, const FilterBank& filters, double* peak, double* srss) {
  const Plan<T>& plan = Plan<T>::of(plan_size<T>(filters.n_fft));
  std::vector<Rows<T>> gains(filters.count);
  for_each_item(run, filters.count, 8, [&](std::size_t f) {
    gains[f] = gain_rows(plan, filters.response(f), filters.n_fft);
  });
  auto put = [&](std::size_t r, std::size_t f, const PeakAndSquares<T>& gathered) {
    peak[r * filters.count + f] = gathered.peak();
    srss[r * filters.count + f] = std::sqrt(gathered.squares() * filters.n_fft / plan.size);
  };

  if (filters.count == 1) {
    const std::size_t grain = std::clamp<std::size_t>(records.size() / (8 * run.threads), 1,
                                                      1 + (std::size_t{1} << 19) / plan.size);
    return parallel_for(run, records.size(), grain, [&]() -> Worker {
      return [&, transform = Transform<T>(plan.size), repeated = std::vector<double>()](
                 std::size_t begin, std::size_t end) mutable {
        auto filtered = [&](const Complex<T>* x) { return Product<T>{x, gains[0].data()}; };
        for (std::size_t r = begin; r < end; ++r) {
          transform.lookahead = r + 1 < end ? Lookahead(records[r + 1]) : Lookahead();
          const Padded<T> record = circular_samples<T>(records[r], filters.n_fft, repeated);
          put(r, 0, transform.round_trip(record, filtered, PeakAndSquares<T>()));
        }
      };
    });
  }

  const std::size_t tile = std::clamp<std::size_t>(
      std::min(tile_bytes / (plan.size * sizeof(T)), records.size() / run.threads), 1, 16);
  parallel_for(run, records.size(), tile, [&]() -> Worker {
    return [&, transform = Transform<T>(plan.size), repeated = std::vector<double>(),
            spectra = Rows<T>(tile * plan.rows)](std::size_t begin, std::size_t end) mutable {
      auto spectrum = [&](std::size_t r) { return &spectra[(r - begin) * plan.rows]; };
      for (std::size_t r = begin; r < end; ++r) {
        transform.forward(circular_samples<T>(records[r], filters.n_fft, repeated), spectrum(r));
      }
      for (std::size_t f = 0; f < filters.count; ++f) {
        if (f + 1 < filters.count) transform.lookahead = Lookahead(std::span(gains[f + 1]));
        for (std::size_t r = begin; r < end; ++r) {
          const Product<T> filtered{spectrum(r), gains[f].data()};
          put(r, f, transform.inverse(filtered, PeakAndSquares<T>()));
        }
      }
    };
  });
}

}  // namespace

void filter_peaks(const Run& run, Records records, const FilterBank& filters, Precision precision,
                  double* peak, double* srss) {
  if (precision == Precision::single) return peaks<float>(run, records, filters, peak, srss);
  peaks<double>(run, records, filters, peak, srss);
}

void apply_filter(std::span<const double> record, const FilterBank& filters,
                  std::span<double> out) {
  Transform<double> transform(plan_size<double>(filters.n_fft));
  const Rows<double> gain = gain_rows(transform.plan, filters.response(0), filters.n_fft);
  std::vector<double> repeated;
  transform.round_trip(
      circular_samples<double>(record, filters.n_fft, repeated),
      [&](const Complex<double>* x) { return Product<double>{x, gain.data()}; },
      Written<double>{out});
}

}  // namespace qq::QQ_ISA
