// Batches of walls, each given as variants of a flat list of numbers.
#pragma once

#include <span>

#include "core/runtime/parallel.hpp"
#include "core/runtime/variants.hpp"
#include "core/wall/gravity.hpp"

namespace qq {

// Columns of the tables below.
// The three factors, the four forces, the circle's x, y and radius, and 1 where no wedge stands.
inline constexpr std::size_t gravity_stability_columns = 11;
// The three coefficients, the circle's x, y and radius, and the kh from which no wedge stands.
inline constexpr std::size_t gravity_critical_columns = 7;

// Variant i under kh[i] fills row i of `table`.
void gravity_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                       double* table);

// The variants of each wall in turn fill the rows of `table`.
void gravity_critical(const Run& run, std::span<const Variants> walls, double* table);

}  // namespace qq
