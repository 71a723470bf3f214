// The half-waves of a history: its stretches between changes of sign. Touching zero ends none.
#pragma once

#include <vector>

#include "core/runtime/simd.hpp"
#include "core/site/liquefaction.hpp"

namespace qq::QQ_ISA::waves {

// N_ef: half the number of half-waves that reach the effective share of `peak`.
inline double count_cycles(std::span<const double> history, double peak) {
  if (!(peak > 0)) return 0;
  // A crest of exactly that share counts, however the product rounds.
  const double level = site::effective_share * (1 - 1e-14) * peak;
  const std::size_t size = history.size(), width = lanes<double>;
  std::size_t count = 0;
  for (std::size_t i = 0; i < size;) {
    while (i + width <= size && !any(vabs(load(&history[i])) >= level)) i += width;
    while (i < size && !(std::abs(history[i]) >= level)) ++i;
    if (i == size) break;
    ++count;
    const double sign = std::copysign(1.0, history[i]);
    while (i < size && sign * history[i] >= 0) ++i;
  }
  return double(count) / 2;
}

// The height of each half-wave.
inline void half_wave_peaks(std::span<const double> history, std::vector<double>& peaks) {
  peaks.clear();
  for (std::size_t i = 0; i < history.size();) {
    const double sign = std::copysign(1.0, history[i]);
    double peak = std::abs(history[i]);
    // Zeros at the start take a sign of their own, and make no half-wave.
    while (++i < history.size() && sign * history[i] >= 0) peak = std::max(peak, sign * history[i]);
    if (peak > 0) peaks.push_back(peak);
  }
}

}  // namespace qq::QQ_ISA::waves
