#include "core/slip/bearing.hpp"

#include <stdexcept>

namespace qq {

LeastFactor BearingSearch::factor(const BearingGround&, StripLoad) {
  throw std::logic_error("the bearing search is not built yet");
}

CriticalCircle BearingSearch::critical(const BearingGround&, const std::function<StripLoad(double)>&, double) {
  throw std::logic_error("the bearing search is not built yet");
}

}  // namespace qq
