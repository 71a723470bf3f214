// Effective cycles of histories that the caller holds.
#pragma once

#include <span>

#include "core/runtime/isa.hpp"
#include "core/runtime/parallel.hpp"

namespace qq {

// `histories` has a row of equal length for each item of `cycles`.
QQ_KERNEL(void effective_cycles(const Run& run, std::span<const double> histories,
                                std::span<double> cycles))

}  // namespace qq
