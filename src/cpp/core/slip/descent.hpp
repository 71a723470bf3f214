// Descent of one valley in up to three coordinates, sixteen trials at a time.
//
// The factor of safety has creases and steps, so no derivative is used. Trials lie on an ellipsoid
// about the best point, which stretches towards the better ones and so learns to follow a crease,
// as in the evolution strategy of Hansen and Ostermeier (2001). Nothing is random.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>

#include "core/runtime/simd.hpp"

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
  float spread = no_value;  // how far the value rises to a middling trial
  float size = 1;           // of the ellipsoid, as a share of the first

  // A coordinate whose step is 0, or whose bounds meet, stays as it is.
  Descent(Triple start, float start_value, Triple step, Triple lower, Triple upper)
      : best(start), value(start_value), lower_(lower), upper_(upper) {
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
    Trials trials;
    Row outside{};
    const std::size_t axis = free_[round_ % dimensions_];
    for (std::size_t i = 0; i < 3; ++i) {
      Row& row = trials[i];
      for (std::size_t k = 0; k < trial_count; ++k) {
        row[k] = best[i] + axes_[0][i] * pattern[0][k] + axes_[1][i] * pattern[1][k] +
                 axes_[2][i] * pattern[2][k];
      }
      if (dimensions_ > 1) {
        // Two trials go on along the path so far, and two along one coordinate, as do the creases
        // made by corners of the surface.
        row[ring] += path_[i];
        row[ring + 1] += 3 * path_[i];
        if (i == axis) {
          row[ring + 2] += 0.6f * extent(i);
          row[ring + 3] -= 0.6f * extent(i);
        }
      }
      for (std::size_t k = 0; k < trial_count; ++k) {
        const float inside = std::min(std::max(row[k], lower_[i]), upper_[i]);
        outside[k] += std::abs(inside - row[k]);
        row[k] = inside;
      }
    }
    const Row values = evaluate(trials);
    ++round_;

    const std::size_t winner = std::ranges::min_element(values) - values.begin();
    const bool gains = values[winner] < value * (1 - 1e-5f);
    for (std::size_t i = 0; i < 3; ++i) {
      path_[i] = 0.6f * path_[i] + (gains ? trials[i][winner] - best[i] : 0);
      if (gains) best[i] = trials[i][winner];
    }
    if (gains) value = values[winner];

    Row ranked = values;
    for (std::size_t k = 0; k < trial_count; ++k) {
      if (outside[k] > 0 || (dimensions_ > 1 && k >= ring)) ranked[k] = no_value;
    }
    const auto order = best_four(ranked);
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
  static constexpr std::size_t ring = 12, turns = 8;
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

  static std::array<std::size_t, 4> best_four(const Row& values) {
    // Values are not negative, so their bits sort as they do; the last four carry the place.
    std::array<std::int32_t, trial_count> keys;
    std::memcpy(keys.data(), values.data(), sizeof keys);
    for (std::size_t k = 0; k < trial_count; ++k) keys[k] = (keys[k] & 0x7ffffff0) | int(k);
    std::array<std::size_t, 4> order;
    std::int32_t last = -1;
    for (std::size_t& place : order) {
      std::int32_t least = std::numeric_limits<std::int32_t>::max();
#pragma GCC unroll 1
      for (const std::int32_t key : keys) least = std::min(least, key > last ? key : 0x7fffffff);
      last = least;
      place = least & 15;
    }
    return order;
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
    size *= by;
    for (Triple& axis : axes_) {
      for (float& part : axis) part *= by;
    }
  }

  Triple lower_, upper_, path_{};
  std::array<Triple, 3> axes_{};
  std::array<std::size_t, 3> free_{};
  std::size_t dimensions_ = 0, round_ = 0;
};

}  // namespace qq::QQ_ISA
