// The general path: any quantity at any depth and frequencies, in ground that may vary with them.
#pragma once

#include "core/site/smoothing.hpp"
#include "core/site/sweep.hpp"

namespace qq::QQ_ISA::waves {

// Finds the waves, and then walks down the column a layer at a time.
class Field {
 public:
  Transfer transfer;

  // `hz` is signed, and the lanes of a row have one sign.
  void solve(const Ground& ground, const Settings& settings, std::span<const Real> hz) {
    ground_ = &ground, hz_ = hz;
    places_.clear();
    if (ground.nodes > 1) {
      for (const Real row : hz) places_.emplace_back(row, ground.node_hz, ground.nodes);
    }
    below_.assign(hz.size(), Wave{});
    rewind();
    while (layer_ < ground.column.soils()) step();
    gain_.resize(hz.size());
    transfer.resize(hz.size());
    within_.resize(hz.size());
    for (std::size_t r = 0; r < hz.size(); ++r) {
      below_[r] = Wave{} - below_[r];
      const Anchor anchor = Anchor::of(settings, hz[r], delayed(hz[r], below_[r]), pairs_[r]);
      gain_[r] = anchor.gain;
      within_[r] = (pairs_[r].rising + pairs_[r].falling) * anchor.gain;
      transfer.set(r, anchor);
    }
    rewind();
  }

  // On the buried top of the half-space, over the record.
  Wave within(std::size_t r) const { return within_[r]; }

  // Goes down to the top of a layer.
  void go_to(std::size_t layer) {
    while (layer_ < layer) step();
  }

  // The spectrum at `depth` below the top of the present layer, in Gal, kPa or as a ratio.
  const Wave* spectrum(Quantity quantity, double depth, const Band& band, double scale) {
    const double density = ground_->column.layers[layer_].unit_weight / gravity;
    spectrum_.resize(hz_.size());
    for (std::size_t r = 0; r < hz_.size(); ++r) {
      const Wave s = slowness_[r], time = splat(depth) * s, rising = pairs_[r].rising;
      const Wave falling = pairs_[r].falling * delayed(hz_[r], time + time);
      Wave value = quantity == Quantity::motion ? rising + falling : rising + rising;
      if (quantity == Quantity::strain || quantity == Quantity::stress) {
        const Wave factor = quantity == Quantity::strain ? s : splat(density) * inverse(s);
        value = (band.period(r) / gal_per_m_s2) * Wave{factor.im, -factor.re} * (rising - falling);
      }
      const Wave driven = splat(scale) * gain_[r] * band.record[r];
      spectrum_[r] = value * delayed(hz_[r], below_[r] - time) * driven;
    }
    return spectrum_.data();
  }

 private:
  void rewind() {
    layer_ = 0;
    pairs_.assign(hz_.size(), Pair::at_surface());
    slowness_.resize(hz_.size());
    for (std::size_t r = 0; r < hz_.size(); ++r) slowness_[r] = slowness(0, r);
  }

  // Straight between nodes.
  Wave slowness(std::size_t layer, std::size_t r) const {
    const std::size_t nodes = ground_->nodes;
    const std::complex<double>* at = &ground_->slownesses[layer * nodes];
    const Wave s = nodes > 1 ? places_[r].of(at) : broadcast(at[0]);
    return hz_[r][0] < 0 ? conj(s) : s;
  }

  void step() {
    const Layer &upper = ground_->column.layers[layer_], &lower = ground_->column.layers[++layer_];
    const Real weights = splat(upper.unit_weight / lower.unit_weight / 2);
    for (std::size_t r = 0; r < hz_.size(); ++r) {
      const Wave time = splat(upper.thickness) * slowness_[r], next = slowness(layer_, r);
      pairs_[r].falling = pairs_[r].falling * delayed(hz_[r], time + time);
      pairs_[r].cross(weights * next * inverse(slowness_[r]) - broadcast(0.5));
      below_[r] = below_[r] - time;
      slowness_[r] = next;
    }
  }

  const Ground* ground_ = nullptr;
  std::span<const Real> hz_;
  std::size_t layer_ = 0;
  std::vector<Between> places_;
  std::vector<Pair> pairs_;
  Rows slowness_, below_;  // of the present layer, and the time from its top to the half-space
  Rows gain_, within_, spectrum_;
};

}  // namespace qq::QQ_ISA::waves
