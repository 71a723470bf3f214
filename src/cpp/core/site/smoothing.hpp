// Evenly spaced nodes of frequency, between which ground and smoothed spectra are straight.
#pragma once

#include "core/site/spectrum.hpp"

namespace qq::QQ_ISA::waves {

// Where each lane of a row lies among the nodes.
struct Between {
  Real share;  // of the way to the next node
  std::uint32_t node[W];

  Between(Real hz, double node_hz, std::size_t nodes) {
    const Real place = vmin(vabs(hz) * (1 / node_hz), splat(double(nodes) - 1));
    for (std::size_t lane = 0; lane < W; ++lane) {
      node[lane] = std::min(std::uint32_t(place[lane]), std::uint32_t(nodes - 2));
      share[lane] = place[lane] - node[lane];
    }
  }

  QQ_INLINE Wave of(const std::complex<double>* at) const {
    return lanes_of(reinterpret_cast<const double*>(at), std::make_index_sequence<W>{});
  }

 private:
  template <std::size_t... I>
  QQ_INLINE Wave lanes_of(const double* at, std::index_sequence<I...>) const {
    const auto part = [&](std::size_t k)
                          QQ_LAMBDA { return Real{at[2 * std::size_t{node[I]} + k]...}; };
    const Real re = part(0), im = part(1);
    return {re + share * (part(2) - re), im + share * (part(3) - im)};
  }
};

// The mean of a band's amplitudes under Parzen's window, at each node.
class Smoothing {
 public:
  double node_hz = 0;
  std::size_t nodes = 0;
  std::vector<Between> rows;

  void place(Spectrum& spectrum, double bandwidth_hz) {
    constexpr double nodes_in_bandwidth = 8;
    const Band& band = spectrum.whole();
    node_hz = std::max(bandwidth_hz / nodes_in_bandwidth, spectrum.df());
    nodes = std::size_t(spectrum.df() * double(band.plan().size / 2) / node_hz) + 2;
    rows.clear();
    for (const Real hz : band.hz) rows.emplace_back(hz, node_hz, nodes);
    // The main lobe of the spectral window.
    const double step = std::numbers::pi / 2 * 280 / 151 * node_hz / bandwidth_hz;
    window_.assign(1, 1.0);
    for (double x = step; x < std::numbers::pi; x += step) {
      window_.push_back(std::pow(std::sin(x) / x, 4));
    }
    sum([&](std::size_t r) { return splat(band.plan().weight(r)); }, coverage_);
  }

  // `amplitude(row)` carries the plan's weights, by which a bin that is held twice counts half.
  template <class Amplitude>
  void mean(Amplitude amplitude, std::vector<double>& smoothed) {
    sum(amplitude, smoothed);
    for (std::size_t n = 0; n < nodes; ++n) smoothed[n] /= std::max(coverage_[n], 1e-300);
  }

 private:
  template <class Amplitude>
  void sum(Amplitude amplitude, std::vector<double>& smoothed) {
    gathered_.assign(nodes, 0.0);
    for (std::size_t r = 0; r < rows.size(); ++r) {
      const Real value = amplitude(r), upper = rows[r].share * value, lower = value - upper;
      for (std::size_t lane = 0; lane < W; ++lane) {
        double* pair = &gathered_[rows[r].node[lane]];
        pair[0] += lower[lane], pair[1] += upper[lane];
      }
    }
    smoothed = gathered_;
    for (std::size_t k = 1; k < window_.size(); ++k) {
      const double weight = window_[k];
      for (std::size_t n = k; n < nodes; ++n) smoothed[n] += weight * gathered_[n - k];
      for (std::size_t n = k; n < nodes; ++n) smoothed[n - k] += weight * gathered_[n];
    }
  }

  std::vector<double> window_, gathered_, coverage_;
};

}  // namespace qq::QQ_ISA::waves
