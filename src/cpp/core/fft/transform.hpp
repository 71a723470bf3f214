// The real transform. Its ends are function objects, so that what comes before and after it is
// done while the numbers are in registers. plan.hpp explains the algorithm.
#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "core/fft/butterflies.hpp"
#include "core/fft/plan.hpp"
#include "core/fft/tuning.hpp"

namespace qq::QQ_ISA::fft {

template <class T>
using Rows = std::vector<Complex<T>>;

// Memory to draw into the cache, a little with each butterfly, so that it is there when needed.
struct Lookahead {
  std::uintptr_t next = 0, end = 0;

  Lookahead() = default;
  template <class Item>
  explicit Lookahead(std::span<Item> data)
      : next(reinterpret_cast<std::uintptr_t>(data.data())), end(next + data.size_bytes()) {}

  // A round trip passes over the spectrum at least six times.
  template <std::size_t BytesPassed>
  QQ_INLINE void advance() {
    constexpr std::size_t step = BytesPassed / 6 + 1, line = 64;
    if (next >= end) return;
    unrolled<(step + line - 1) / line>([&](auto i) QQ_LAMBDA {
      __builtin_prefetch(reinterpret_cast<const void*>(next + i * line), 0, 2);
    });
    next += step;
  }
};

// Runs one pass, or its adjoint. Defined in passes.simd.cpp.
template <class T>
void run_pass(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead);
template <class T>
void undo_pass(const Plan<T>& plan, const Pass& pass, Complex<T>* spectrum, Lookahead& lookahead);

// One thread's transformer, for one length.
//
//   samples(i)     gives the vector of samples that starts at sample i
//   row(r)         gives row r of the spectrum to transform back, times plan.weight(r)
//   take(i, v)     receives the samples from i on, in no particular order
template <class T>
class Transform {
 public:
  static constexpr std::size_t W = lanes<T>;
  const Plan<T>& plan;
  Lookahead lookahead;

  explicit Transform(std::size_t size)
      : plan(Plan<T>::of(size)), rest_(plan.scratch_rows), work_(plan.rows) {}

  template <class Samples>
  void forward(Samples samples, Complex<T>* spectrum) {
    split(samples, spectrum);
    for (const Branch& branch : plan.branches) run_branch(branch, spectrum);
  }

  // Returns `take`, with whatever it has gathered.
  template <class Row, class Take>
  Take inverse(Row row, Take take) {
    for (const Branch& branch : plan.branches) undo_branch(branch, row);
    return merge(take);
  }

  // There and back, a branch at a time while it is in the cache. `row_of(spectrum)` makes `row`.
  template <class Samples, class RowOf, class Take>
  Take round_trip(Samples samples, RowOf row_of, Take take) {
    split(samples, work_.data());
    for (const Branch& branch : plan.branches) {
      run_branch(branch, work_.data());
      undo_branch(branch, row_of(work_.data()));
    }
    return merge(take);
  }

 private:
  T* rest(const Split& split) { return reinterpret_cast<T*>(&rest_[split.rest]); }

  template <class F>
  QQ_INLINE static auto with_radix(const Split& split, F&& f) {
    if constexpr (max_split_radix >= 16) {
      if (split.radix == 16) return f(std::integral_constant<std::size_t, 16>{});
    }
    if (split.radix == 8) return f(std::integral_constant<std::size_t, 8>{});
    return f(std::integral_constant<std::size_t, 4>{});
  }

  template <class Samples>
  [[gnu::noinline]] void run_split(const Split& split, Samples samples, Complex<T>* spectrum) {
    const std::size_t stride = split.stride;
    Complex<T>* const branches = spectrum + split.row;
    T* const real = rest(split);
    with_radix(split, [&](auto radix) QQ_LAMBDA {
      for (std::size_t i = 0; i < stride; ++i) {
        const auto bins = real_dft<T, radix>(
            [&](std::size_t j) QQ_LAMBDA { return samples((i + j * stride) * W); });
        store(real + i * W, bins[0].re);
        store(real + (i + stride) * W, bins[0].im);
        unrolled<radix / 2 - 1>([&](auto k) QQ_LAMBDA { branches[i + k * stride] = bins[k + 1]; });
      }
    });
  }

  template <class Take>
  [[gnu::noinline]] Take undo_split(const Split& split, const Take& start) {
    const std::size_t stride = split.stride;
    const Complex<T>* const branches = work_.data() + split.row;
    const T* const real = rest(split);
    return with_radix(split, [&](auto radix) QQ_LAMBDA {
      Take take = start;
      for (std::size_t i = 0; i < stride; ++i) {
        Points<T, radix / 2> bins;
        bins[0] = {load(real + i * W), load(real + (i + stride) * W)};
        unrolled<radix / 2 - 1>([&](auto k) QQ_LAMBDA { bins[k + 1] = branches[i + k * stride]; });
        real_dft_adjoint<T, radix>(
            bins, [&](std::size_t j, Vec<T> v) QQ_LAMBDA { take((i + j * stride) * W, v); });
      }
      return Take(take);
    });
  }

  template <class Samples>
  void split(Samples samples, Complex<T>* spectrum) {
    run_split(plan.splits.front(), samples, spectrum);
    for (std::size_t s = 1; s < plan.splits.size(); ++s) {
      run_split(plan.splits[s], Load{rest(plan.splits[s - 1])}, spectrum);
    }
    const T* last = rest(plan.splits.back());
    for (std::size_t r = plan.last_branch; r < plan.rows; ++r, last += W) {
      spectrum[r] = {load(last), Vec<T>{}};
    }
  }

  template <class Take>
  Take merge(const Take& take) {
    T* last = rest(plan.splits.back());
    for (std::size_t r = plan.last_branch; r < plan.rows; ++r, last += W) store(last, work_[r].re);
    for (std::size_t s = plan.splits.size() - 1; s > 0; --s) {
      undo_split(plan.splits[s], Store{rest(plan.splits[s - 1])});
    }
    return undo_split(plan.splits.front(), take);
  }

  void run_branch(const Branch& branch, Complex<T>* spectrum) {
    for (const Pass& pass : branch) run_pass(plan, pass, spectrum, lookahead);
  }

  template <class Row>
  void undo_branch(const Branch& branch, const Row& row) {
    for (auto pass = branch.rbegin(); pass != branch.rend(); ++pass) {
      if (pass->radix == 0) {
        undo_leaves(*pass, row);
      } else {
        undo_pass(plan, *pass, work_.data(), lookahead);
      }
    }
  }

  template <class Row>
  [[gnu::noinline]] void undo_leaves(const Pass& pass, const Row row) {
    const Complex<T>* twiddles = &plan.leaf_twiddles[pass.twiddle];
    Complex<T>* const work = work_.data();
    Lookahead ahead = lookahead;
    for (std::size_t r = pass.row, end = r + pass.count * W; r < end; r += W, twiddles += W - 1) {
      auto square =
          twisted_dft_adjoint<T, W>([&](std::size_t j) QQ_LAMBDA { return row(r + j); },
                                    [&](std::size_t j) QQ_LAMBDA { return twiddles[j - 1]; });
      transpose<T>(square);
      unrolled<W>([&](auto j) QQ_LAMBDA { work[r + j] = square[j]; });
      ahead.advance<sizeof square>();
    }
    lookahead = ahead;
  }

  struct Load {
    const T* from;
    QQ_INLINE Vec<T> operator()(std::size_t i) const { return load(from + i); }
  };
  struct Store {
    T* to;
    QQ_INLINE void operator()(std::size_t i, Vec<T> v) const { store(to + i, v); }
  };

  Rows<T> rest_, work_;
};

}  // namespace qq::QQ_ISA::fft
