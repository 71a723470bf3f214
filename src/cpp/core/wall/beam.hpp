// A sheet pile as a beam from the crown to the seabed, simply supported at the tie and the seabed.
#pragma once

#include <vector>

#include "core/wall/earth_pressure.hpp"
#include "core/wall/water.hpp"

namespace qq {

struct Bending {
  double moment;  // its size, whichever face it stretches
  double elevation;
};

class Beam {
 public:
  // `earth` must outlive the calls below, which need `earth.stands(kh, seabed)`.
  void prepare(const ActiveSide& earth, const Water& water, double crown, double tie,
               double seabed);

  double reaction(double kh) const {
    double moment = water_moment_.at(kh);
    const auto add = [&](const EarthPressure& piece) {
      moment += piece.horizontal.above(seabed_).moment_about(seabed_);
    };
    earth_->diagram(kh, add, seabed_);
    return moment / (tie_ - seabed_);
  }

  // Of the residual and the dynamic water, about the seabed.
  LinearMoment<double> water_moment() const { return water_moment_; }

  // In the span, or in the overhang.
  Bending largest_moment(double kh);

 private:
  const ActiveSide* earth_ = nullptr;
  Water water_{};
  double crown_ = 0;
  double tie_ = 0;
  double seabed_ = 0;
  LinearMoment<double> water_moment_{};
  double dynamic_scale_ = 0;
  std::vector<Trapezoid> pieces_;
};

}  // namespace qq
