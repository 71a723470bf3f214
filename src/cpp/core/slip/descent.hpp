// Descent of one valley in up to three coordinates, sixteen trials at a time.
//
// The factor of safety has creases and steps, so no derivative is used. Trials lie on an ellipsoid
// about the best point, which stretches towards the better ones and so learns to follow a crease,
// as in the evolution strategy of Hansen and Ostermeier (2001). Nothing is random. Where a ring of
// trials shows a smooth bowl, the next ring goes straight to its bottom.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>
#include <utility>

#include "core/runtime/simd.hpp"
#include "core/slip/bowl.hpp"

namespace qq::QQ_ISA {

using Triple = std::array<float, 3>;
inline constexpr std::size_t trial_count = 16;
using Row = std::array<float, trial_count>;
using Trials = std::array<Row, 3>;
inline constexpr float no_value = std::numeric_limits<float>::infinity();

class Descent {
 public:
  Triple best;
  float value;
  float spread =
      no_value;  // how far the value rises to a middling trial, or may yet fall in a bowl

  // A coordinate whose step is 0, or whose bounds meet, stays as it is.
  Descent(Triple start, float start_value, Triple step, Triple lower, Triple upper)
      : best(start), value(start_value), centre_(start), lower_(lower), upper_(upper) {
    for (std::size_t i = 0; i < 3; ++i) {
      if (step[i] == 0 || lower[i] == upper[i]) continue;
      free_[dimensions_] = i;
      axes_[dimensions_++][i] = step[i];
    }
  }

  bool can_move() const { return dimensions_ > 0; }

  // `evaluate` turns Trials into a Row of values.
  template <class Evaluate>
  void step(Evaluate evaluate) {
    const Trials& pattern = patterns()[dimensions_ - 1][round_ % turns];
    Row outside{};
    const Trials trials = lay_out(pattern, outside);
    const Row values = evaluate(trials);
    ++round_;

    const std::size_t winner = lowest<1>(values)[0];
    const float before = value, middle = leapt_ ? values[ring] : value;
    const bool gains = values[winner] < value * (1 - 1e-5f);
    for (std::size_t i = 0; i < 3; ++i) {
      path_[i] = 0.6f * path_[i] + (gains ? trials[i][winner] - best[i] : 0);
      if (gains) best[i] = trials[i][winner];
    }
    if (gains) value = values[winner];

    Row ranked;
    const V spare = splat(float(dimensions_ > 1 ? ring : trial_count));
    for (std::size_t k = 0; k < trial_count; k += width) {
      const auto counts = (load(&outside[k]) == 0) & (iota<float>() + float(k) < spare);
      store(&ranked[k], counts ? load(&values[k]) : splat(no_value));
    }
    if (dimensions_ == 2 && middle <= before * 1.001f) {
      const Bowl bowl({ranked.data(), ring}, middle, pattern[0].data(), pattern[1].data());
      if (bowl.holds()) return leap(bowl, middle);
    }
    centre_ = best;
    if (std::exchange(leapt_, false) && !gains) {
      // These trials were not about the best point, and so tell nothing of it.
      spread = no_value;
      return;
    }
    const auto order = lowest<4>(ranked);
    spread = ranked[order[3]] - value;
    if (dimensions_ == 1) return scale(gains && std::abs(pattern[0][winner]) == 1 ? 1.5f : 0.15f);
    for (std::size_t n = 0; n < 3; ++n) {
      const std::size_t k = order[n];
      if (ranked[k] < no_value) stretch({pattern[0][k], pattern[1][k], pattern[2][k]}, pull[n]);
    }
    scale(gains ? (winner == ring + 1 ? 1.2f : 0.8f) : 0.4f);
  }

  // How far trials reach in one coordinate.
  float extent(std::size_t i) const {
    return std::sqrt(axes_[0][i] * axes_[0][i] + axes_[1][i] * axes_[1][i] +
                     axes_[2][i] * axes_[2][i]);
  }

 private:
  using V = Vec<float>;
  static constexpr std::size_t width = lanes<float>, ring = 12, turns = 8;
  static constexpr float pull[] = {0.3f, 0.2f, 0.1f};
  using Patterns = std::array<std::array<Trials, turns>, 3>;

  // Points of a line, a dodecagon and an icosahedron, the last two turned a new way each round.
  static const Patterns& patterns() {
    static const Patterns all = [] {
      constexpr float golden = std::numbers::phi_v<float>, pi = std::numbers::pi_v<float>;
      Patterns made{};
      for (std::size_t turn = 0; turn < turns; ++turn) {
        for (std::size_t k = 0; k < trial_count; ++k) {
          made[0][turn][0][k] = (k % 2 ? -1.0f : 1.0f) * float(k / 2 + 1) / 8;
        }
        for (std::size_t k = 0; k < ring; ++k) {
          const float angle = (float(k) + float(turn) * golden) * pi / 6;
          made[1][turn][0][k] = std::cos(angle);
          made[1][turn][1][k] = std::sin(angle);
          Triple corner{};
          corner[k % 3] = (k / 3 % 2 ? -1 : 1) / std::hypot(1.0f, golden);
          corner[(k + 1) % 3] = (k / 6 ? -golden : golden) / std::hypot(1.0f, golden);
          for (std::size_t i = 0; i < 3; ++i) {
            const float by = float(turn * (i + 1)) * golden, a = corner[i], b = corner[(i + 1) % 3];
            corner[i] = a * std::cos(by) - b * std::sin(by);
            corner[(i + 1) % 3] = a * std::sin(by) + b * std::cos(by);
          }
          for (std::size_t i = 0; i < 3; ++i) made[2][turn][i][k] = corner[i];
        }
      }
      return made;
    }();
    return all;
  }

  // Trials are moved within the bounds, and `outside` is how far.
  QQ_INLINE Trials lay_out(const Trials& pattern, Row& outside) const {
    // After the ring, two trials go on along the path so far, and two along one coordinate, as do
    // the creases made by corners of the surface.
    static constexpr Row onward{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 3, 0, 0};
    static constexpr Row aside{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.6f, -0.6f};
    const std::size_t axis = dimensions_ == 2 ? free_[round_ % 2] : round_ % 3;
    Trials trials;
    for (std::size_t i = 0; i < 3; ++i) {
      const float path = dimensions_ > 1 ? path_[i] : 0;
      const float side = dimensions_ > 1 && i == axis ? extent(i) : 0;
      for (std::size_t k = 0; k < trial_count; k += width) {
        V place = centre_[i] + path * load(&onward[k]) + side * load(&aside[k]);
        for (std::size_t j = 0; j < 3; ++j) place += axes_[j][i] * load(&pattern[j][k]);
        const V inside = vmin(vmax(place, splat(lower_[i])), splat(upper_[i]));
        store(&outside[k], load(&outside[k]) + vabs(inside - place));
        store(&trials[i][k], inside);
      }
    }
    return trials;
  }

  // The places of the N lowest values, in order.
  template <std::size_t N>
  QQ_INLINE static std::array<std::size_t, N> lowest(const Row& values) {
    // Values are not negative, so their bits sort as they do; the last four carry the place.
    using Keys = Vec<std::int32_t>;
    constexpr std::int32_t taken = std::numeric_limits<std::int32_t>::max();
    Keys keys[trial_count / width];
    for (std::size_t k = 0; k < trial_count; k += width) {
      keys[k / width] = ((Keys)load(&values[k]) & 0x7ffffff0) | (iota<std::int32_t>() + int(k));
    }
    std::array<std::size_t, N> order;
    for (std::size_t& place : order) {
      Keys least = keys[0];
      for (const Keys& some : keys) least = vmin(least, some);
      least = least_in_all_lanes(least);
      for (Keys& some : keys) some = some == least ? splat(taken) : some;
      place = least[0] & 15;
    }
    return order;
  }

  // Moves the ring towards the bottom of the bowl, and shapes it as a contour of the bowl.
  void leap(const Bowl& bowl, float middle) {
    constexpr float furthest = 2;
    const auto [x, y] = bowl.bottom();
    const float far = std::sqrt(x * x + y * y), share = furthest / std::max(far, furthest);
    const float height = std::clamp(0.3f * bowl.depth(), 0.05f * bowl.height(), 4 * bowl.height());
    const auto contour = bowl.contour(height, far > furthest ? furthest : 1);
    for (std::size_t i = 0; i < 3; ++i) {
      const float p = axes_[0][i], q = axes_[1][i];
      centre_[i] = std::clamp(centre_[i] + share * (p * x + q * y), lower_[i], upper_[i]);
      for (std::size_t j = 0; j < 2; ++j) axes_[j][i] = contour[j][0] * p + contour[j][1] * q;
    }
    spread = std::max(value - (middle - bowl.depth()), 0.0f) + 2 * bowl.misfit();
    path_ = {};
    leapt_ = true;
  }

  // Lengthens the ellipsoid by the share `by` along a unit direction of the pattern.
  void stretch(Triple direction, float by) {
    for (std::size_t i = 0; i < 3; ++i) {
      const float reach =
          axes_[0][i] * direction[0] + axes_[1][i] * direction[1] + axes_[2][i] * direction[2];
      for (std::size_t j = 0; j < 3; ++j) axes_[j][i] += by * reach * direction[j];
    }
  }

  void scale(float by) {
    for (Triple& axis : axes_) {
      for (float& part : axis) part *= by;
    }
  }

  Triple centre_, lower_, upper_, path_{};
  bool leapt_ = false;  // the centre is not `best`, and the first trial after the ring is on it
  std::array<Triple, 3> axes_{};
  std::array<std::size_t, 3> free_{};
  std::size_t dimensions_ = 0, round_ = 0;
};

}  // namespace qq::QQ_ISA
