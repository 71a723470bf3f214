// The circles through two points of the surface, one pair of points in each lane.
//
// Such circles nest, so one number orders them. `lift` is the distance from the chord up to the
// centre, and `sag` from the chord down to the arc, both in half chords.
#pragma once

#include "core/slip/bishop.hpp"

namespace qq::QQ_ISA {

struct Spot {
  float x, y, along;
};

// A straight line that circles may touch from above, between two values of x.
struct Ledge {
  float x0, y0, x1, y1;
  float cosine, sine;
};

class Pencil {
 public:
  using V = Vec<float>;
  struct Ends {
    V x, y, along;
  };

  // `hollows` are the corners of the surface that an arc could pass above.
  QQ_INLINE Pencil(const Ends& left, const Ends& right, std::span<const Spot> hollows, float bottom)
      : left_(left), right_(right) {
    half_x_ = 0.5f * (right.x - left.x);
    half_y_ = 0.5f * (right.y - left.y);
    square_ = half_x_ * half_x_ + half_y_ * half_y_ + 1e-30f;
    per_half_ = reciprocal_root(square_);
    // A touching circle stays clear by more than single precision can blur.
    clearance_ = 1e-6f * (square_ * per_half_ + vabs(right.y)) + 3e-7f * vabs(right.x);

    // Nor is an arc so shallow that rounding its ends changes the weight above it.
    most_lift_ = vmin(square_ * per_half_ * reciprocal(100 * clearance_), splat(flattest));
    for (const Spot& hollow : hollows) {
      const V lift = lift_through(hollow.x, hollow.y, splat(flattest));
      most_lift_ = spans(hollow) ? vmin(lift, most_lift_) : most_lift_;
    }
    // The centre is no lower than either end, and the arc no lower than the bottom.
    least_lift_ = vabs(half_y_) * reciprocal(vmax(half_x_, splat(1e-20f)));
    const Ledge base{-1e30f, bottom, 1e30f, bottom, 1, 0};
    least_lift_ = vmax(tangent(base, left.y - bottom, right.y - bottom), least_lift_);
    exists_ = (half_x_ > 0) & (least_lift_ <= most_lift_) & (vmin(left.y, right.y) >= bottom);
  }

  // Keeps the circles that pass clearly under a point, if it lies between their ends.
  void keep_below(float x, float y, MaskOf<V> between) {
    const V lift = lift_through(x, y - 4 * clearance_, splat(flattest));
    keep_deeper(between ? lift : most_lift_);
  }

  // Keeps the circles that reach a line, given by its corners and its parts that are not vertical.
  void keep_reaching(std::span<const Spot> corners, std::span<const Ledge> ledges) {
    V lift = splat(-1.0f);
    for (const Spot& corner : corners) {
      const V through = lift_through(corner.x, corner.y, splat(flattest));
      lift = spans(corner) ? vmax(through, lift) : lift;
    }
    for (const Ledge& ledge : ledges) {
      lift = vmax(tangent(ledge, height_over(ledge, left_), height_over(ledge, right_)), lift);
    }
    keep_deeper(lift);
  }

  QQ_INLINE MaskOf<V> spans(const Spot& spot) const {
    return (spot.along > left_.along) & (spot.along < right_.along);
  }

  // From the flattest circle at 0 to the deepest at 1.
  QQ_INLINE V lift_at(V depth) const {
    const V least = sag_of(most_lift_), most = sag_of(least_lift_);
    const V sag = least + (most - least) * depth * (0.5f + 0.5f * depth);
    return vclamp(0.5f * (reciprocal(sag) - sag), least_lift_, most_lift_);
  }

  QQ_INLINE V depth_of(V lift) const {
    const V least = sag_of(most_lift_), range = sag_of(least_lift_) - least + 1e-20f;
    return root(0.25f + 2 * (sag_of(lift) - least) * reciprocal(range)) - 0.5f;
  }

  // The flattest circle that touches one of `ledges`. The lift is negative where none does.
  QQ_INLINE V lift_touching(std::span<const Ledge> ledges) const {
    const V none = splat(-1.0f);
    V lift = none;
    for (const Ledge& ledge : ledges) {
      lift = vmax(tangent(ledge, height_over(ledge, left_), height_over(ledge, right_)), lift);
      for (const auto& [x, y] : {std::pair(ledge.x0, ledge.y0), std::pair(ledge.x1, ledge.y1)}) {
        const auto between = (x > left_.x) & (x < right_.x);
        if (any(between)) lift = between ? vmax(lift_through(x, y + clearance_, none), lift) : lift;
      }
    }
    return lift > 0 ? vclamp(lift, least_lift_, most_lift_) : none;
  }

  QQ_INLINE MaskOf<V> allows(V lift) const { return exists_ & (lift >= 0); }

  // A lane that is not allowed gets an arc of no length.
  QQ_INLINE Arcs<float> arcs(V lift) const {
    const auto ok = allows(lift);
    const V one = splat(1.0f);
    return {right_.x,
            right_.y,
            ok ? -2 * half_x_ : V{},
            ok ? -2 * half_y_ : V{},
            ok ? -half_x_ - lift * half_y_ : one,
            ok ? vmax(lift * half_x_ - half_y_, V{}) : one,
            left_.along,
            right_.along};
  }

 private:
  // An arc of 1 degree, whose factor is within 0.01 % of a plane's.
  static constexpr float flattest = 120;

  QQ_INLINE static V sag_of(V lift) { return reciprocal(lift + root(1 + lift * lift)); }

  QQ_INLINE static V height_over(const Ledge& ledge, const Ends& end) {
    return (end.y - ledge.y0) * ledge.cosine - (end.x - ledge.x0) * ledge.sine;
  }

  void keep_deeper(V lift) {
    exists_ &= lift >= least_lift_;
    most_lift_ = vclamp(lift, least_lift_, most_lift_);
  }

  // `otherwise` where the point is not below the chord.
  template <class Height>
  QQ_INLINE V lift_through(float x, Height y, V otherwise) const {
    const V dx = x - right_.x, dy = y - right_.y;
    const V below = dx * half_y_ - dy * half_x_;
    const V inside = -dx * (dx + 2 * half_x_) - dy * (dy + 2 * half_y_);
    return below > 0 ? 0.5f * inside * reciprocal(below) : otherwise;
  }

  // From the heights of the two ends above the line; -1 where no arc is tangent within its length.
  QQ_INLINE V tangent(const Ledge& ledge, V left, V right) const {
    const auto above = vmin(left, right) > -clearance_;
    left = vmax(left - clearance_, V{});
    right = vmax(right - clearance_, V{});
    const V mean = 0.5f * (left + right), run = half_x_ * ledge.cosine + half_y_ * ledge.sine;
    const V lift =
        (square_ - mean * mean) * reciprocal(mean * run + root(left * right * square_) + 1e-20f);
    const V radius = root(square_ * (1 + lift * lift));
    const V x = right_.x - half_x_ - lift * half_y_ + radius * ledge.sine;
    return (above & (x >= ledge.x0) & (x <= ledge.x1)) ? lift : splat(-1.0f);
  }

  Ends left_, right_;
  V half_x_, half_y_, square_, per_half_, clearance_, least_lift_, most_lift_;
  MaskOf<V> exists_;
};

}  // namespace qq::QQ_ISA
