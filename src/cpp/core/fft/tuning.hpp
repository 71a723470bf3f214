// The choices that affect the transform's speed and not its meaning.
#pragma once

#include <bit>

#include "core/runtime/simd.hpp"

namespace qq::QQ_ISA::fft {

// Remainders up to this size are finished before the next is touched. It fits a level-1 cache.
inline constexpr std::size_t block_bytes = 16 * 1024;

// The points of a split lie whole pages apart, so they fill one set of the level-1 cache. Each
// buffer starts further into a page than the last, and than a large array does, to use other sets.
inline constexpr std::size_t page_bytes = 4096, skew_bytes = 1024;

// Eight complex points need 16 registers, which only AVX-512 can spare.
inline constexpr bool many_registers = vector_bytes == 64;

inline constexpr std::size_t max_split_radix = many_registers ? 16 : 8;

// The radix of the next pass on a remainder of `rows` rows.
constexpr std::size_t pass_radix(std::size_t rows) {
  const int levels = std::countr_zero(rows);
  if (levels == 1) return 2;
  if (many_registers) return levels % 3 == 0 ? 8 : 4;
  return levels == 3 ? 8 : 4;
}

}  // namespace qq::QQ_ISA::fft
