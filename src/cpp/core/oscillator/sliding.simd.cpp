#include "core/oscillator/sliding.hpp"

#include <numeric>
#include <vector>

#include "core/oscillator/oscillator.hpp"

namespace qq::QQ_ISA {
namespace {

// Runs `item(base, i)` for `count` items, where `record_of(i)` never falls. A thread prepares a
// record when it comes to it, so memory does not grow with the number of records.
template <class RecordOf, class Item>
void by_record(const Run& run, Motions motions, std::size_t count, RecordOf record_of, Item item) {
  const std::size_t each = count / std::max<std::size_t>(motions.acc.size(), 1);
  const std::size_t grain = std::clamp<std::size_t>(8 * each, 1, 512);
  parallel_for(run, count, grain, [&]() -> Worker {
    return [&, base = std::make_shared<SlidingBase>(), held = motions.acc.size()](
               std::size_t begin, std::size_t end) mutable {
      for (std::size_t i = begin; i < end; ++i) {
        if (const std::size_t r = record_of(i); r != held) {
          base->prepare(motions.acc[r], motions.dt[r]);
          held = r;
        }
        item(*base, i);
      }
    };
  });
}

}  // namespace

void sliding_displacements(const Run& run, Motions motions, std::span<const double> ky,
                           double gravity, SlipColumns out) {
  by_record(
      run, motions, motions.acc.size() * ky.size(), [&](std::size_t i) { return i / ky.size(); },
      [&](const SlidingBase& base, std::size_t i) {
        const Slip slip = base.slip(ky[i % ky.size()] * gravity);
        out.displacement[i] = slip.displacement;
        out.moving[i] = slip.moving;
      });
}

void paired_sliding_displacements(const Run& run, Motions motions, SlidingSamples samples,
                                  double gravity, double* displacement) {
  // A counting sort brings each record's samples together.
  std::vector<std::size_t> next(motions.acc.size() + 1), order(samples.record.size());
  for (const std::int64_t r : samples.record) ++next[r + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::size_t i = 0; i < order.size(); ++i) order[next[samples.record[i]]++] = i;
  by_record(
      run, motions, order.size(), [&](std::size_t place) { return samples.record[order[place]]; },
      [&](const SlidingBase& base, std::size_t place) {
        const std::size_t i = order[place];
        displacement[i] = base.slip(samples.ky[i] * gravity, samples.scale[i]).displacement;
      });
}

}  // namespace qq::QQ_ISA
