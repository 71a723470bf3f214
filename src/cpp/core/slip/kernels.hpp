// The entry points of the slip-circle kernels. Each thread keeps its own scratch memory.
#pragma once

#include <span>

#include "core/runtime/isa.hpp"
#include "core/slip/bearing.hpp"
#include "core/slip/ground.hpp"

namespace qq {

namespace slip {

// A circle's factor of safety or critical coefficient, which is infinite where nothing slides, and
// the x of the two ends of its sliding mass, which are equal if it has none.
struct Slide {
  double value;
  Circle circle;
  double x_from, x_to;
};

}  // namespace slip

// Fills in each slide from its circle.
QQ_KERNEL(void evaluate_circles(const slip::Section& section, const double* kh, int slices,
                                std::span<slip::Slide> slides))
QQ_KERNEL(slip::Slide least_factor(const slip::Section& section, double kh, int slices))
QQ_KERNEL(slip::Slide least_coefficient(const slip::Section& section, int slices))

QQ_KERNEL(LeastFactor bearing_factor(const BearingGround& ground, StripLoad load))
QQ_KERNEL(CriticalCircle bearing_critical(const BearingGround& ground,
                                          const std::function<StripLoad(double)>& load_at,
                                          double kh_limit))

}  // namespace qq
