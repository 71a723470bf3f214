#include "core/fft/plan.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <numbers>
#include <stdexcept>

#include "core/fft/butterflies.hpp"
#include "core/fft/tuning.hpp"

namespace qq::QQ_ISA::fft {
namespace {

template <class T>
class Planner {
 public:
  explicit Planner(Plan<T>& plan) : plan_(plan) {}

  void split_all() {
    constexpr std::size_t last_rest = 2 * W;
    for (std::size_t vectors = plan_.size / W; vectors > last_rest;) {
      const std::size_t radix = std::min(max_split_radix, vectors / W), stride = vectors / radix;
      plan_.scratch_rows += skew_bytes / sizeof(Complex<T>);
      plan_.splits.push_back({radix, stride, plan_.rows, plan_.scratch_rows});
      plan_.scratch_rows += stride;
      for (std::size_t k = 1; k < radix / 2; ++k) add_branch(stride, k * spacing(vectors));
      vectors = 2 * stride;
    }
    plan_.last_branch = plan_.rows;
    add_branch(last_rest, 0);
  }

 private:
  static constexpr std::size_t W = lanes<T>;
  // A remainder is known by its lowest bin.
  using Remainders = std::vector<std::size_t>;

  // Between the bins of a remainder of this many rows.
  std::size_t spacing(std::size_t rows) const { return plan_.size / (rows * W); }

  std::complex<T> root(std::size_t power) const {
    const double turns = double(power % plan_.size) / double(plan_.size);
    return std::complex<T>(std::polar(1.0, -2 * std::numbers::pi * (turns - std::round(turns))));
  }

  void add_branch(std::size_t rows, std::size_t lowest_bin) {
    plan_.branches.emplace_back();
    reduce(plan_.rows, rows, {lowest_bin});
    plan_.rows += rows;
  }

  void reduce(std::size_t row, std::size_t rows, const Remainders& remainders) {
    if (rows == 1) return add_leaves(row, remainders);
    const std::size_t radix = pass_radix(rows), stride = rows / radix;
    plan_.branches.back().push_back(
        {radix, row, stride, remainders.size(), plan_.pass_twiddles.size()});
    Remainders smaller;
    for (const std::size_t bin : remainders) {
      for (std::size_t j = 0; j < radix; ++j) {
        if (j > 0) plan_.pass_twiddles.push_back(root(bin * j * stride * W));
        smaller.push_back(bin + bit_reversed(j, radix) * spacing(rows));
      }
    }
    if (rows * sizeof(Complex<T>) <= block_bytes) return reduce(row, stride, smaller);
    for (std::size_t j = 0; j < radix; ++j) reduce(row + j * stride, stride, {smaller[j]});
  }

  void add_leaves(std::size_t row, const Remainders& remainders) {
    plan_.branches.back().push_back({0, row, 1, remainders.size() / W, plan_.leaf_twiddles.size()});
    for (std::size_t first = 0; first < remainders.size(); first += W) {
      for (std::size_t j = 0; j < W; ++j) {
        Complex<T> twiddle{};
        for (std::size_t lane = 0; lane < W; ++lane) {
          const std::size_t lowest = remainders[first + lane];
          const std::complex<T> w = root(lowest * j);
          twiddle.re[lane] = w.real();
          twiddle.im[lane] = w.imag();
          const auto bin = std::int32_t(lowest + j * spacing(1));
          plan_.bins.push_back(2 * j < W ? bin : bin - std::int32_t(plan_.size));
        }
        if (j > 0) plan_.leaf_twiddles.push_back(twiddle);
      }
    }
  }

  Plan<T>& plan_;
};

}  // namespace

template <class T>
const Plan<T>& Plan<T>::of(std::size_t size) {
  constexpr int max_level = 30;
  if (!std::has_single_bit(size) || size < min_size || size > std::size_t{1} << max_level) {
    throw std::invalid_argument("no transform of this length");
  }
  // No lock, because a fork while one is held would leave it held for ever.
  static std::atomic<const Plan*> plans[max_level + 1];
  auto& kept = plans[std::countr_zero(size)];
  const Plan* known = kept.load(std::memory_order_acquire);
  if (known) return *known;
  auto plan = std::make_unique<Plan>();
  plan->size = size;
  Planner<T>(*plan).split_all();
  return kept.compare_exchange_strong(known, plan.get()) ? *plan.release() : *known;
}

template struct Plan<double>;
template struct Plan<float>;

}  // namespace qq::QQ_ISA::fft
