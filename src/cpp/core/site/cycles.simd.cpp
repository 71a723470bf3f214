#include "core/site/cycles.hpp"

#include "core/fft/ends.hpp"
#include "core/site/half_waves.hpp"

namespace qq::QQ_ISA {

void effective_cycles(const Run& run, std::span<const double> histories, std::span<double> cycles) {
  const std::size_t length = histories.size() / cycles.size();
  parallel_for(run, cycles.size(), 1 + (1 << 18) / length, [&]() -> Worker {
    return [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        const auto history = histories.subspan(row * length, length);
        const double peak = fft::gather(history, fft::Peak<double>()).peak();
        cycles[row] = waves::count_cycles(history, peak);
      }
    };
  });
}

}  // namespace qq::QQ_ISA
