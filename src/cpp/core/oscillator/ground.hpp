// The ground's own motion under an acceleration that is straight between samples.
#pragma once

namespace qq {

// Time is counted in steps: multiply by dt for the velocity, and by dt² for the displacement.
struct GroundState {
  double velocity = 0, displacement = 0;

  [[gnu::always_inline]] void advance(double from, double to) {
    displacement += velocity + (2 * from + to) * (1.0 / 6);
    velocity += 0.5 * (from + to);
  }
};

}  // namespace qq
