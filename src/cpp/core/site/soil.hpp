// Layers of soil, and their stiffness and damping at a strain.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <span>
#include <vector>

namespace qq::site {

struct Layer {
  double thickness, unit_weight, vs, damping;
};

// The shear modulus over its small-strain value, and the damping ratio.
struct Softening {
  double modulus_ratio, damping;
};

// Straight in the logarithm of strain between its points, and level beyond them.
struct Curves {
  std::span<const double> log_strain, modulus_ratio, damping;

  bool empty() const { return log_strain.empty(); }

  Softening at(double strain) const {
    const double x = std::log(strain);
    if (!(x > log_strain.front())) return {modulus_ratio.front(), damping.front()};
    if (x >= log_strain.back()) return {modulus_ratio.back(), damping.back()};
    const std::size_t i =
        std::upper_bound(log_strain.begin(), log_strain.end(), x) - log_strain.begin();
    const double t = (x - log_strain[i - 1]) / (log_strain[i] - log_strain[i - 1]);
    return {modulus_ratio[i - 1] + t * (modulus_ratio[i] - modulus_ratio[i - 1]),
            damping[i - 1] + t * (damping[i] - damping[i - 1])};
  }
};

// Layers from the top down. The last is the half-space, which stays linear.
struct Column {
  std::span<const Layer> layers;
  std::span<const Curves> curves;  // empty ones for a linear layer

  std::size_t soils() const { return layers.size() - 1; }
  bool softens(std::size_t m) const { return m < soils() && !curves[m].empty(); }
  bool softens() const {
    return std::any_of(curves.begin(), curves.end() - 1, [](auto& c) { return !c.empty(); });
  }
  Softening at_rest(std::size_t m) const {
    return {1, curves[m].empty() ? layers[m].damping : curves[m].damping.front()};
  }
  Softening at(std::size_t m, double strain) const {
    return softens(m) ? curves[m].at(strain) : at_rest(m);
  }
  // Of a small shear wave from the half-space to the surface, in s.
  double travel_time() const {
    double time = 0;
    for (const Layer& layer : layers.first(soils())) time += layer.thickness / layer.vs;
    return time;
  }
};

enum class Modulus { shake, shake91, dormieux };

// The complex modulus over the real one.
inline std::complex<double> modulus_factor(Modulus modulus, double h) {
  switch (modulus) {
    case Modulus::shake91:
      return {1 - 2 * h * h, 2 * h * std::sqrt(1 - h * h)};
    case Modulus::dormieux:
      return {std::sqrt(std::max(1 - 4 * h * h, 0.0)), 2 * h};
    default:
      return {1, 2 * h};
  }
}

// One over the complex velocity.
inline std::complex<double> slowness(const Layer& layer, Softening state, Modulus modulus) {
  const std::complex<double> g = modulus_factor(modulus, state.damping);
  const double size = std::sqrt(g.real() * g.real() + g.imag() * g.imag());
  const double real_root = std::sqrt((size + g.real()) / 2);
  return std::complex(real_root, -g.imag() / (2 * real_root)) /
         (size * layer.vs * std::sqrt(state.modulus_ratio));
}

// The state of a column, at `nodes` frequencies `node_hz` apart. One node serves all frequencies.
struct Ground {
  Column column;
  std::size_t nodes = 1;
  double node_hz = 0;
  std::vector<Softening> state;  // layers by nodes
  std::vector<std::complex<double>> slownesses;

  // Takes the states of the effective strains `strain(layer, node)`.
  template <class Strain>
  void soften(Modulus modulus, Strain strain) {
    set(modulus, [&](std::size_t m, std::size_t n) {
      return column.softens(m) ? column.at(m, strain(m, n)) : column.at_rest(m);
    });
  }

  template <class State>
  void set(Modulus modulus, State of) {
    state.resize(column.layers.size() * nodes);
    slownesses.resize(state.size());
    for (std::size_t m = 0, i = 0; m < column.layers.size(); ++m) {
      for (std::size_t n = 0; n < nodes; ++n, ++i) {
        state[i] = of(m, n);
        slownesses[i] = slowness(column.layers[m], state[i], modulus);
      }
    }
  }

  // The largest change of a modulus or a damping from here to `next`, up or down, as a ratio.
  double change_to(const Ground& next) const {
    auto change = [](double a, double b) { return a == b ? 0 : std::abs(a - b) / std::min(a, b); };
    double most = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      most = std::max({most, change(state[i].modulus_ratio, next.state[i].modulus_ratio),
                       change(state[i].damping, next.state[i].damping)});
    }
    return most;
  }
};

}  // namespace qq::site
