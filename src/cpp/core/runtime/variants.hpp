// A batch of variants of one object, without a copy of the object for each.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace qq {

// An object is a flat list of numbers. Variant i is `base` with columns[k][i] written at slots[k].
struct Variants {
  std::span<const double> base;
  std::vector<std::size_t> slots;
  std::vector<const double*> columns;
  std::size_t count = 1;

  void fill(std::size_t i, std::vector<double>& numbers) const {
    numbers.assign(base.begin(), base.end());
    for (std::size_t k = 0; k < slots.size(); ++k) numbers[slots[k]] = columns[k][i];
  }
};

}  // namespace qq
