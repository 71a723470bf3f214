// The real transform. Its ends are function objects, so that what comes before and after it is
// done while the numbers are in registers. plan.hpp explains the algorithm.
#pragma once

#include <algorithm>
#include <memory>
#include <span>

#include "core/fft/butterflies.hpp"
#include "core/fft/plan.hpp"
#include "core/fft/splits.hpp"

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
//   record         is no longer than the transform, and is padded with zeros
//   row(r)         gives row r of the spectrum to transform back, times plan.weight(r)
//   take(i, v)     receives the samples from i on, in no particular order
template <class T>
class Transform {
 public:
  static constexpr std::size_t W = lanes<T>;
  const Plan<T>& plan;
  Lookahead lookahead;

  explicit Transform(std::size_t size)
      : plan(Plan<T>::of(size)),
        pages_((work_row + plan.rows + plan.scratch_rows) / page_rows + 1) {}

  void forward(std::span<const double> record, Complex<T>* spectrum) {
    split_record(record, spectrum);
    split_rest(spectrum);
    for (const Branch& branch : plan.branches) run_branch(branch, spectrum);
  }

  // Returns `take`, with whatever it has gathered.
  template <class Row, class Take>
  Take inverse(Row row, Take take) {
    for (const Branch& branch : plan.branches) undo_branch(branch, row);
    merge_rest();
    return splitter(0, work()).undo(take);
  }

  // Takes `count` > 0 records there and back, a branch at a time while it is in the cache.
  // `record(r)` gives one, `row_of(spectrum)` makes `row`, and `done(r, take)` ends each.
  template <class Record, class RowOf, class Take, class Done>
  void round_trips(std::size_t count, Record record, RowOf row_of, const Take& fresh, Done done) {
    Complex<T>* const work = this->work();
    const Splitter<T> first = splitter(0, work);
    split_record(record(0), work);
    for (std::size_t r = 0; r < count; ++r) {
      const bool more = r + 1 < count;
      const auto next = more ? record(r + 1) : std::span<const double>();
      lookahead = Lookahead(next);
      split_rest(work);
      for (const Branch& branch : plan.branches) {
        run_branch(branch, work);
        undo_branch(branch, row_of(work));
      }
      merge_rest();
      Take take = fresh;
      if (more) {
        for_each_stretch<T>(plan.splits.front(), next,
                            [&](auto samples) { take = first.undo_and_run(take, samples); });
      } else {
        take = first.undo(take);
      }
      done(r, take);
    }
  }

 private:
  static constexpr std::size_t page_rows = page_bytes / sizeof(Complex<T>);
  static constexpr std::size_t work_row = 2 * skew_bytes / sizeof(Complex<T>);

  Complex<T>* work() { return reinterpret_cast<Complex<T>*>(pages_.data()) + work_row; }
  T* rest(std::size_t s) { return reinterpret_cast<T*>(work() + plan.rows + plan.splits[s].rest); }

  Splitter<T> splitter(std::size_t s, Complex<T>* spectrum) {
    const Split& split = plan.splits[s];
    return {split.radix, split.stride, spectrum + split.row, rest(s)};
  }

  void split_record(std::span<const double> record, Complex<T>* spectrum) {
    for_each_stretch<T>(plan.splits.front(), record,
                        [&](auto samples) { splitter(0, spectrum).run(samples); });
  }

  void split_rest(Complex<T>* spectrum) {
    for (std::size_t s = 1; s < plan.splits.size(); ++s) {
      const Splitter<T> next = splitter(s, spectrum);
      next.run(Stretch<T>{0, next.stride, rest(s - 1), next.stride * W, next.radix});
    }
    const T* last = rest(plan.splits.size() - 1);
    for (std::size_t r = plan.last_branch; r < plan.rows; ++r, last += W) {
      spectrum[r] = {load(last), Vec<T>{}};
    }
  }

  void merge_rest() {
    T* last = rest(plan.splits.size() - 1);
    for (std::size_t r = plan.last_branch; r < plan.rows; ++r, last += W) store(last, work()[r].re);
    for (std::size_t s = plan.splits.size() - 1; s > 0; --s) {
      splitter(s, work()).undo(Store{rest(s - 1)});
    }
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
        undo_pass(plan, *pass, work(), lookahead);
      }
    }
  }

  template <class Row>
  [[gnu::noinline]] void undo_leaves(const Pass& pass, const Row row) {
    const Complex<T>* twiddles = &plan.leaf_twiddles[pass.twiddle];
    Complex<T>* const work = this->work();
    Lookahead ahead = lookahead;
    for (std::size_t r = pass.row, end = r + pass.count * W; r < end; r += W, twiddles += W - 1) {
      auto square = twisted_dft_adjoint<T, W>(
          [&](std::size_t j) QQ_LAMBDA { return row(r + j); },
          [&](std::size_t j) QQ_LAMBDA { return in_registers(twiddles[j - 1]); });
      transpose<T>(square);
      unrolled<W>([&](auto j) QQ_LAMBDA { work[r + j] = square[j]; });
      ahead.advance<sizeof square>();
    }
    lookahead = ahead;
  }

  struct Store {
    T* to;
    QQ_INLINE void operator()(std::size_t i, Vec<T> v) const { store(to + i, v); }
  };

  struct alignas(page_bytes) Page {
    Complex<T> rows[page_rows];
  };
  std::vector<Page> pages_;  // the working spectrum, then the real remainders
};

}  // namespace qq::QQ_ISA::fft
