// Response spectra by the exact step of Nigam and Jennings (1969), with an oscillator in each lane.
//
// With θ = ω dt and c = max(θ, 1), the state is x = u (c/dt)² and y = u' c/dt. Both are then of the
// size of the ground's acceleration or of its integrals, from a period of 0 to an endless one.
#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

#include "core/oscillator/oscillator.hpp"
#include "core/runtime/simd.hpp"

namespace qq::QQ_ISA {
namespace {

using V = Vec<double>;

// Two vectors go through a record together, so that each fills the other's waits.
constexpr std::size_t vectors = 2, group_size = vectors * lanes<double>;

// A state that has died away is set to 0 this often, since subnormal numbers are slow.
constexpr std::size_t flush_interval = 128;
constexpr double negligible = 1e-200;

// The weights of x, y and the accelerations before and after a step, in the next x and the next y.
template <class T>
struct Step {
  T x[4], y[4];
};

// For θ >= 1: free vibration about the steady response to a ramp.
Step<double> closed_step(double theta, double h) {
  double cosine = 0, sine = 0;
  if (std::isfinite(theta) && h * theta < 100) {
    const double root = std::sqrt((1 - h) * (1 + h)), decay = std::exp(-h * theta);
    cosine = decay * std::cos(root * theta);
    sine = decay * std::sin(root * theta) / root;
  }
  const double xx = cosine + h * sine, yy = cosine - h * sine;
  const double ramp_x = (2 * h * (1 - xx) + sine) / theta;
  const double ramp_y = (2 * h * sine + yy - 1) / theta;
  return {{xx, sine, xx - ramp_x, ramp_x - 1}, {-sine, yy, -sine - ramp_y, ramp_y}};
}

// For θ < 1, where the closed form cancels: Taylor series of the response to an impulse, of its
// slope and of its first two integrals.
Step<double> series_step(double theta, double h) {
  constexpr std::size_t terms = 22;
  static constexpr auto over_factorial = [] {
    std::array<double, terms + 3> values{1};
    for (std::size_t n = 1; n < values.size(); ++n) values[n] = values[n - 1] / n;
    return values;
  }();
  double slope = 0, impulse = 0, once = 0, twice = 0, before = 0, derivative = 1;
  for (std::size_t n = 1; n <= terms; ++n) {
    slope += derivative * over_factorial[n - 1];
    impulse += derivative * over_factorial[n];
    once += derivative * over_factorial[n + 1];
    twice += derivative * over_factorial[n + 2];
    const double next = -theta * (2 * h * derivative + theta * before);
    before = derivative;
    derivative = next;
  }
  return {{1 - theta * theta * once, impulse, twice - once, -twice},
          {-theta * theta * impulse, slope, once - impulse, -once}};
}

struct Oscillators {
  Step<V> step;
  V theta, twice_damping;
};

// Oscillators made ready for one time step. Spare lanes repeat the last.
struct Group {
  double dt = 0;
  Oscillators part[vectors];

  void prepare(std::span<const double> periods, std::span<const double> damping, double new_dt) {
    dt = new_dt;
    for (std::size_t i = 0; i < group_size; ++i) {
      const std::size_t j = std::min(i, periods.size() - 1), lane = i % lanes<double>;
      const double theta = periods[j] > 0 ? 2 * std::numbers::pi * dt / periods[j] : INFINITY;
      const auto step = (theta < 1 ? series_step : closed_step)(theta, damping[j]);
      Oscillators& to = part[i / lanes<double>];
      for (int k = 0; k < 4; ++k) {
        to.step.x[k][lane] = step.x[k];
        to.step.y[k][lane] = step.y[k];
      }
      to.theta[lane] = theta;
      to.twice_damping[lane] = 2 * damping[j];
    }
  }
};

struct Response {
  V x, y, peak_x, peak_y, peak_force;
};

QQ_INLINE V weighted(const V (&w)[4], const Response& state, double from, double to) {
  return w[2] * from + w[3] * to + w[0] * state.x + w[1] * state.y;
}

// Writes the peaks of the group's first `count` oscillators, from `place` on.
void shake(const Group& group, std::span<const double> acc, SpectrumColumns out, std::size_t place,
           std::size_t count) {
  Response states[vectors];
  V stiffness[vectors];
  for (std::size_t k = 0; k < vectors; ++k) {
    stiffness[k] = vmin(group.part[k].theta, splat(1.0));
    // A rigid oscillator moves with the ground from the first sample.
    const V x = (group.part[k].theta == INFINITY ? splat(-1.0) : V{}) * acc[0];
    states[k] = {x, V{}, vabs(x), V{}, vabs(x)};
  }
  for (std::size_t start = 1; start < acc.size(); start += flush_interval) {
    for (std::size_t i = start; i < std::min(start + flush_interval, acc.size()); ++i) {
#pragma GCC unroll 2
      for (std::size_t k = 0; k < vectors; ++k) {
        const Oscillators& o = group.part[k];
        Response& s = states[k];
        const V x = weighted(o.step.x, s, acc[i - 1], acc[i]);
        const V y = weighted(o.step.y, s, acc[i - 1], acc[i]);
        const V force = stiffness[k] * x + o.twice_damping * y;
        s = {x, y, vmax(s.peak_x, vabs(x)), vmax(s.peak_y, vabs(y)),
             vmax(s.peak_force, vabs(force))};
      }
    }
#pragma GCC unroll 2
    for (Response& s : states) {
      s.x = vabs(s.x) < negligible ? V{} : s.x;
      s.y = vabs(s.y) < negligible ? V{} : s.y;
    }
  }
  double columns[4][group_size];
#pragma GCC unroll 2
  for (std::size_t k = 0; k < vectors; ++k) {
    const Response& s = states[k];
    const V time = group.dt / vmax(group.part[k].theta, splat(1.0));
    const std::size_t first = k * lanes<double>;
    // A state that is not finite stays so, and this carries it into the peaks.
    const V fault = 0 * s.x;
    store(columns[0] + first, s.peak_force * stiffness[k] + fault);
    store(columns[1] + first, s.peak_x * stiffness[k] * stiffness[k] + fault);
    store(columns[2] + first, s.peak_y * time + fault);
    store(columns[3] + first, s.peak_x * time * time + fault);
  }
  double* const targets[] = {out.sa, out.psa, out.sv, out.sd};
  for (int c = 0; c < 4; ++c) std::copy_n(columns[c], count, targets[c] + place);
}

}  // namespace

void response_spectra(const Run& run, Motions motions, std::span<const double> periods,
                      std::span<const double> damping, SpectrumColumns out) {
  const std::size_t groups = (periods.size() + group_size - 1) / group_size;
  std::size_t longest = 1;
  for (const auto acc : motions.acc) longest = std::max(longest, acc.size());
  parallel_for(run, motions.acc.size() * groups, 1 + 32768 / longest, [&]() -> Worker {
    // Records mostly share their step, so a thread keeps the groups that it has prepared.
    return [&, kept = std::vector<Group>(std::min<std::size_t>(groups, 256)),
            held = std::vector<std::size_t>(std::min<std::size_t>(groups, 256))](
               std::size_t begin, std::size_t end) mutable {
      for (std::size_t item = begin; item < end; ++item) {
        const std::size_t r = item / groups, g = item % groups, slot = g % kept.size();
        const std::size_t first = g * group_size;
        const std::size_t count = std::min(group_size, periods.size() - first);
        if (kept[slot].dt != motions.dt[r] || held[slot] != g) {
          kept[slot].prepare(periods.subspan(first, count), damping.subspan(first, count),
                             motions.dt[r]);
          held[slot] = g;
        }
        shake(kept[slot], motions.acc[r], out, r * periods.size() + first, count);
      }
    };
  });
}

}  // namespace qq::QQ_ISA
