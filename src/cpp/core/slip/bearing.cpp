#include "core/slip/bearing.hpp"

#include "core/slip/kernels.hpp"

namespace qq {

LeastFactor BearingSearch::factor(const BearingGround& ground, StripLoad load) {
  return QQ_DISPATCH(bearing_factor)(ground, load);
}

CriticalCircle BearingSearch::critical(const BearingGround& ground,
                                       const std::function<StripLoad(double)>& load_at,
                                       double kh_limit) {
  return QQ_DISPATCH(bearing_critical)(ground, load_at, kh_limit);
}

}  // namespace qq
