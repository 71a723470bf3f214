#include "core/oscillator/ground.hpp"

#include <algorithm>
#include <cmath>

#include "core/oscillator/oscillator.hpp"

namespace qq {
namespace {

// The integral of v² over one step, in which v is the parabola through these three values.
double squared_parabola(double start, double middle, double end) {
  return (2 * (start * start + end * end + middle * (start + end)) + 8 * middle * middle -
          start * end) *
         (1.0 / 15);
}

}  // namespace

void integrate(std::span<const double> acc, double dt, double* velocity, double* displacement) {
  GroundState ground;
  for (std::size_t i = 0; i < acc.size(); ++i) {
    if (i > 0) ground.advance(acc[i - 1], acc[i]);
    velocity[i] = ground.velocity * dt;
    displacement[i] = ground.displacement * dt * dt;
  }
}

void velocity_measures(const Run& run, Motions motions, double* pgv, double* psi) {
  for_each_item(run, motions.acc.size(), 8, [&](std::size_t r) {
    const auto acc = motions.acc[r];
    const double dt = motions.dt[r];
    GroundState ground;
    double peak = 0, squares = 0 * acc[0];
    for (std::size_t i = 1; i < acc.size(); ++i) {
      const double start = ground.velocity, middle = start + (3 * acc[i - 1] + acc[i]) / 8;
      ground.advance(acc[i - 1], acc[i]);
      squares += squared_parabola(start, middle, ground.velocity);
      peak = std::max(peak, std::abs(ground.velocity));
    }
    pgv[r] = peak * dt;
    psi[r] = std::sqrt(squares * dt) * dt;
  });
}

}  // namespace qq
