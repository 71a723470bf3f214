// The paraboloid through a ring of trials and their middle, in the ring's own coordinates.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace qq::QQ_ISA {

// Above the middle, the value at u = (x, y) is g.u + u.A.u. On the ring the terms of that are the
// harmonics 0 to 2 of the angle, and whatever is in higher ones is the misfit.
class Bowl {
 public:
  using Pair = std::array<float, 2>;

  // `x` and `y` are evenly spaced points of the unit circle.
  Bowl(std::span<const float> values, float middle, const float* x, const float* y) {
    float energy = 0;
    for (std::size_t k = 0; k < values.size(); ++k) {
      const float rise = values[k] - middle, along = rise * x[k], across = rise * y[k];
      mean_ += rise, g_[0] += along, g_[1] += across, energy += rise * rise;
      cosine_ += along * x[k] - across * y[k], sine_ += 2 * along * y[k];
    }
    const float share = 2.0f / float(values.size());
    mean_ *= share / 2, g_[0] *= share, g_[1] *= share, cosine_ *= share, sine_ *= share;
    const float skew = cosine_ * cosine_ + sine_ * sine_, slope = g_[0] * g_[0] + g_[1] * g_[1];
    misfit_ = std::sqrt(std::max((energy * share - slope - skew) / 2 - mean_ * mean_, 0.0f));
    skew_ = std::sqrt(skew), determinant_ = mean_ * mean_ - skew;
  }

  // The ring's mean height above its middle.
  float height() const { return mean_; }
  float misfit() const { return misfit_; }
  // Whether even its flattest side rises by clearly more than the misfit. A crease fails this.
  bool holds() const { return mean_ - skew_ > 3 * misfit_ && determinant_ > 1e-16f; }

  Pair bottom() const {
    const Pair u = times_adjugate(g_, 0);
    return {u[0] / (-2 * determinant_), u[1] / (-2 * determinant_)};
  }
  float depth() const { return -(g_[0] * bottom()[0] + g_[1] * bottom()[1]) / 2; }

  // The axes of the contour at `height` above the bottom, shrunk if one is longer than `longest`.
  std::array<Pair, 2> contour(float height, float longest) const {
    const float root = std::sqrt(determinant_);
    const float by = std::min(std::sqrt(height / (2 * determinant_ * (mean_ + root))),
                              longest / (mean_ + skew_ + root));
    return {times_adjugate({by, 0}, root), times_adjugate({0, by}, root)};
  }

 private:
  // With `shift` the root of the determinant, this is proportional to the inverse root of A.
  Pair times_adjugate(Pair u, float shift) const {
    return {(mean_ - cosine_ + shift) * u[0] - sine_ * u[1],
            (mean_ + cosine_ + shift) * u[1] - sine_ * u[0]};
  }

  Pair g_{};
  float mean_ = 0, cosine_ = 0, sine_ = 0;  // A = [mean + cosine, sine; sine, mean - cosine]
  float skew_, determinant_, misfit_;
};

}  // namespace qq::QQ_ISA
