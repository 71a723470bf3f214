// Strain spectra at mid-layer in ground that varies with frequency.
//
// Each row needs one exponential a layer, the delay through half of it. Its powers give the waves
// on the way down, and the delay from each layer to the half-space on the way back up.
#pragma once

#include "core/site/smoothing.hpp"
#include "core/site/sweep.hpp"

namespace qq::QQ_ISA::waves {

class DispersiveSweep {
 public:
  // Calls `take(layer, rows)` for every layer of soil.
  template <class Take>
  void strains(const Ground& ground, const Settings& settings, const Band& band,
               std::span<const Between> places, Take take) {
    const std::size_t soils = ground.column.soils(), rows = band.rows();
    const std::size_t group = StrainStore::layers(rows);
    Wave* const strains = store_.room(std::min(group, soils) * rows);
    steps_.resize(soils * block);
    for (std::size_t first = 0; first < soils; first += group) {
      const std::size_t last = std::min(first + group, soils);
      for (std::size_t start = 0; start < rows; start += block) {
        Wave drive[block];
        descend(ground, settings, band, start, &places[start], drive);
        for (std::size_t m = soils; m-- > first;) {
          for (std::size_t j = 0; j < block; ++j) {
            const Step& step = steps_[m * block + j];
            const Wave middle = drive[j] * step.half;
            if (m < last) strains[(m - first) * rows + start + j] = step.strain * middle;
            drive[j] = middle * step.half;
          }
        }
      }
      for (std::size_t m = last; m-- > first;) take(m, strains + (m - first) * rows);
    }
  }

 private:
  // Rows that go down together. Every plan has a multiple of this many.
  static constexpr std::size_t block = 2;

  struct Step {
    Wave half, strain;
  };

  // Fills `steps_`, and gives what multiplies every strain of each row.
  void descend(const Ground& ground, const Settings& settings, const Band& band, std::size_t start,
               const Between* places, Wave* drive) {
    const auto& layers = ground.column.layers;
    const Real* hz = &band.hz[start];
    Pair pairs[block];
    Wave slowness[block], through[block];
    const auto slowness_of = [&](std::size_t m, std::size_t j) QQ_LAMBDA {
      const std::complex<double>* at = &ground.slownesses[m * ground.nodes];
      const Wave s = ground.column.softens(m) ? places[j].of(at) : broadcast(at[0]);
      return hz[j][0] < 0 ? conj(s) : s;
    };
    for (std::size_t j = 0; j < block; ++j) {
      pairs[j] = Pair::at_surface(), slowness[j] = slowness_of(0, j), through[j] = Wave{};
    }
    for (std::size_t m = 0; m < ground.column.soils(); ++m) {
      const Real weights = splat(layers[m].unit_weight / layers[m + 1].unit_weight / 2);
      unrolled<block>([&](auto j) QQ_LAMBDA {
        const Wave s = slowness[j], time = splat(layers[m].thickness / 2) * s;
        const Wave half = delayed(hz[j], time), delay = half * half;
        const Wave falling = pairs[j].falling * delay;
        steps_[m * block + j] = {half, Wave{s.im, -s.re} * (pairs[j].rising - falling)};
        slowness[j] = slowness_of(m + 1, j);
        pairs[j].falling = falling * delay;
        pairs[j].cross(weights * slowness[j] * inverse(s) - broadcast(0.5));
        through[j] = through[j] + time + time;
      });
    }
    for (std::size_t j = 0, r = start; j < block; ++j, ++r) {
      const Anchor anchor = Anchor::of(settings, hz[j], delayed(hz[j], through[j]), pairs[j]);
      drive[j] = (band.period(r) / gal_per_m_s2) * (anchor.gain * band.record[r]);
    }
  }

  std::vector<Step> steps_;  // layers by the rows of a block
  StrainStore store_;
};

}  // namespace qq::QQ_ISA::waves
