// The view of a batch of variants.
#pragma once

#include <tuple>

#include "bindings/common.hpp"
#include "core/runtime/variants.hpp"

namespace qq::bindings {

// From Python: the flat numbers, the slots that vary, a column for each, and the number of
// variants.
using VariantArrays =
    std::tuple<Doubles, std::vector<std::size_t>, std::vector<Doubles>, std::size_t>;

inline Variants view(const VariantArrays& arrays) {
  const auto& [base, slots, columns, count] = arrays;
  Variants variants{view(base), slots, {}, count};
  require(slots.size() == columns.size(), "each varied slot needs one column");
  for (std::size_t k = 0; k < slots.size(); ++k) {
    require(slots[k] < variants.base.size(), "a varied slot is out of range");
    require(view(columns[k]).size() == count, "a column has the wrong length");
    variants.columns.push_back(columns[k].data());
  }
  return variants;
}

}  // namespace qq::bindings
