// The width that a gravity wall needs, and the tip that a sheet pile needs, to the millimetre.
#pragma once

#include <array>
#include <span>

#include "core/runtime/parallel.hpp"
#include "core/runtime/variants.hpp"

namespace qq::design {

// m γS / γR in the permanent state, then in the Level 1 earthquake.
template <std::size_t count>
using Factors = std::array<std::array<double, count>, 2>;

// Variant i under kh[i] fills widths[i], with infinity if no width up to widest[i] passes. The
// variants are 1 m wide, and the factors those of sliding, overturning and bearing.
void required_widths(const Run& run, const Variants& wall, std::span<const double> kh,
                     std::span<const double> widest, const Factors<3>& factors, bool rounded,
                     double* widths);

// The tip that passes every check, then by state those of free earth support, then Rowe's.
inline constexpr std::size_t tip_columns = 5;

// Variant i under kh[i] fills row i, with -infinity where no tip down to deepest[i] passes. The
// first factor is that of sand alone, and the second holds for a tip below clay_top[i].
void required_tips(const Run& run, const Variants& wall, std::span<const double> kh,
                   std::span<const double> deepest, std::span<const double> clay_top,
                   const Factors<2>& factors, bool rounded, double* table);

}  // namespace qq::design
