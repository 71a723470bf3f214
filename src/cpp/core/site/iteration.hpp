// Finding the stiffness and damping that agree with the strains that they give.
#pragma once

#include "core/site/dispersive.hpp"
#include "core/site/field.hpp"

namespace qq::QQ_ISA::waves {

// One thread's solver. After `solve`, `ground` is on its curves at `strains`, and `transfer` is
// that of `ground`.
class Iteration {
 public:
  Ground ground;
  std::vector<double> strains;  // the peak at the middle of each layer
  Transfer transfer;
  std::size_t iterations = 0;
  bool converged = false;

  explicit Iteration(const Settings& settings) : settings_(settings) {}

  void solve(const Column& column, Spectrum& spectrum, double scale) {
    ground.column = column, ground.nodes = 1, scale_ = scale;
    strains.assign(column.soils(), 0.0);
    iterations = 1, converged = true;
    if (settings_.method == Method::linear || !column.softens()) {
      ground.set(settings_.modulus, [&](std::size_t m, std::size_t) { return column.at_rest(m); });
      sweep(spectrum.whole(), true);
      return sweep_.transfer(ground, settings_, spectrum.whole(), transfer);
    }
    if (settings_.method == Method::fdel) {
      smoothing_.place(spectrum, settings_.smoothing_hz);
      ground.nodes = smoothing_.nodes, ground.node_hz = smoothing_.node_hz;
    }
    // A plane wave's strain is its particle velocity over Vs.
    effective_.clear();
    for (const Layer& layer : column.layers.first(column.soils())) {
      effective_.insert(effective_.end(), ground.nodes, scale * spectrum.pgv() / layer.vs);
    }
    soften(ground, effective_);
    next_ = ground, used_ = effective_, stride_ = 1;
    step_.assign(used_.size(), 0.0);
    if (settings_.method == Method::fdel) return frequency_dependent(spectrum.whole());
    equivalent_linear(spectrum.whole(), spectrum.coarse(1 / (4 * column.travel_time())));
  }

 private:
  void sweep(Band& band, bool exact) {
    sweep_.peak_strains(ground, settings_, band, exact, strains);
    for (double& peak : strains) peak *= scale_;
  }

  void soften(Ground& which, const std::vector<double>& strain) const {
    which.soften(settings_.modulus,
                 [&](std::size_t m, std::size_t n) { return strain[m * which.nodes + n]; });
  }

  // Moves the ground to the strains `effective_`, and returns the change. Ground that swings to and
  // fro, as when a resonance slips on and off a peak of the record, is moved only part of the way.
  double advance(bool may_end) {
    soften(next_, effective_);
    const double change = ground.change_to(next_);
    std::swap(ground, next_);
    converged = change < settings_.tolerance;
    done_ = may_end && (converged || iterations == settings_.max_iterations);
    if (done_) return change;
    ++iterations;
    double along = 0, before = 0;
    for (std::size_t i = 0; i < used_.size(); ++i) {
      const double step = (effective_[i] - used_[i]) / (effective_[i] + used_[i] + 1e-300);
      along += step * step_[i], before += step_[i] * step_[i];
      step_[i] = step;
    }
    if (along < -0.7 * before) stride_ = std::max(stride_ / 2, 0.125);
    for (std::size_t i = 0; i < used_.size(); ++i) {
      used_[i] = (1 - stride_) * used_[i] + stride_ * effective_[i];
    }
    if (stride_ < 1) soften(ground, used_);
    return change;
  }

  // Iterations run on the coarse band until they settle. Only one on the whole band can end them.
  void equivalent_linear(Band& whole, Band& coarse) {
    constexpr double settled = 0.01;
    bool exact = &coarse == &whole;
    do {
      exact |= iterations == settings_.max_iterations;
      sweep(exact ? whole : coarse, exact);
      for (std::size_t m = 0; m < strains.size(); ++m) {
        effective_[m] = settings_.strain_ratio * strains[m];
      }
      exact |= advance(exact) < std::max(settled, settings_.tolerance);
    } while (!done_);
    sweep_.transfer(ground, settings_, whole, transfer);
  }

  // Sugito et al. (1994): the effective strain follows the smoothed spectrum of the strain.
  void frequency_dependent(Band& band) {
    const std::size_t nodes = ground.nodes;
    const auto follow = [&](std::size_t m, const Wave* strain) {
      strains[m] = scale_ * band.peak([=](std::size_t r) { return strain[r]; });
      smoothing_.mean([=](std::size_t r) { return vsqrt(norm(strain[r])); }, shape_);
      const double most = *std::max_element(shape_.begin(), shape_.end());
      const double factor = most > 0 ? settings_.strain_ratio * strains[m] / most : 0;
      for (std::size_t n = 0; n < nodes; ++n) effective_[m * nodes + n] = factor * shape_[n];
    };
    do {
      dispersive_.strains(ground, settings_, band, smoothing_.rows, follow);
      advance(true);
    } while (!done_);
    field_.solve(ground, settings_, band.hz);
    std::swap(transfer, field_.transfer);
  }

  const Settings& settings_;
  double scale_ = 1, stride_ = 1;
  bool done_ = false;
  Ground next_;
  Sweep sweep_;
  Field field_;
  DispersiveSweep dispersive_;
  Smoothing smoothing_;
  std::vector<double> shape_;
  // By layer and node: the strains found, those that gave them, and the last step between the two.
  std::vector<double> effective_, used_, step_;
};

}  // namespace qq::QQ_ISA::waves
