// The view of a batch of records.
#pragma once

#include "bindings/common.hpp"

namespace qq::bindings {

// From Python: arrays that each hold one record (1-D) or a record a row (2-D).
using RecordArrays = std::vector<Doubles>;

inline std::vector<std::span<const double>> view(const RecordArrays& arrays) {
  std::vector<std::span<const double>> records;
  for (const Doubles& array : arrays) {
    require(array.ndim() == 1 || array.ndim() == 2, "records are 1-D or 2-D");
    const std::size_t length = array.shape(array.ndim() - 1);
    require(length > 0, "a record is empty");
    for (std::size_t start = 0; start < view(array).size(); start += length) {
      records.push_back(view(array).subspan(start, length));
    }
  }
  return records;
}

}  // namespace qq::bindings
