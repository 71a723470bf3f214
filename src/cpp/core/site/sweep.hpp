// The hot path: peak strains at mid-layer in ground that is the same at all frequencies.
//
// The bins of a row are its lowest plus a fixed pattern. A delay is therefore one number for the
// row times one vector for the layer, and a row needs no exponential of its own.
#pragma once

#include "core/site/spectrum.hpp"

namespace qq::QQ_ISA::waves {

// The surface and the outcrop of the half-space over the record, in the rows of a band.
struct Transfer {
  Rows surface, bedrock;
  std::vector<Real> lost;

  void resize(std::size_t rows) { surface.resize(rows), bedrock.resize(rows), lost.resize(rows); }
  QQ_INLINE void set(std::size_t r, const Anchor& anchor) {
    surface[r] = anchor.surface, bedrock[r] = anchor.bedrock, lost[r] = anchor.lost;
  }
};

// Room for the strain spectra of a group of layers. Those of the next group are found by going down
// the column again.
class StrainStore {
 public:
  static std::size_t layers(std::size_t rows) {
    constexpr std::size_t most_bytes = 32 << 20;
    return std::max<std::size_t>(1, most_bytes / (rows * sizeof(Wave)));
  }
  Wave* room(std::size_t rows) {
    if (rows > size_) rows_.reset(new Wave[size_ = rows]);
    return rows_.get();
  }

 private:
  std::unique_ptr<Wave[]> rows_;
  std::size_t size_ = 0;
};

class Sweep {
 public:
  void transfer(const Ground& ground, const Settings& settings, const Band& band, Transfer& out) {
    out.resize(band.rows());
    prepare(ground, band);
    descend<false>(settings, band, 0, 0, [&](std::size_t r, const Anchor& a) { out.set(r, a); });
  }

  // Unless `exact`, the band is a coarse one, and peaks are sought between its samples.
  void peak_strains(const Ground& ground, const Settings& settings, Band& band, bool exact,
                    std::span<double> peaks) {
    const std::size_t soils = ground.column.soils(), rows = band.rows();
    const std::size_t group = StrainStore::layers(rows);
    strains_ = store_.room(std::min(group, soils) * rows);
    drive_.resize(rows);
    prepare(ground, band);
    for (std::size_t first = 0; first < soils; first += group) {
      const std::size_t last = std::min(first + group, soils);
      descend<true>(settings, band, first, last, [&](std::size_t r, const Anchor& anchor) {
        drive_[r] = vabs(band.period(r)) * (anchor.gain * band.record[r]);
      });
      // The last written are the likeliest to be in the cache.
      for (std::size_t m = last; m-- > first;) {
        const fft::Product<double> strain{&strains_[(m - first) * rows], drive_.data()};
        if (m > first) {
          band.transform.lookahead = fft::Lookahead(std::span(strain.spectrum - rows, rows));
        }
        peaks[m] = exact ? band.peak(strain) : peak_between_samples(band, strain);
      }
    }
  }

 private:
  // A block is whole squares of the plan, whose first half of rows is positive and second negative.
  static constexpr std::size_t block = 16;

  // The factor of each lane, for positive rows and for negative ones.
  struct Lanes {
    Wave of[2];
  };
  struct Step {
    std::complex<double> time, below;  // through the layer, and from its middle to the half-space
    Lanes through, to_strain, contrast;
  };

  Lanes lane_delay(std::complex<double> time, std::complex<double> factor = 1) const {
    return {broadcast(factor) * delayed(offsets_[0], broadcast(time)),
            conj(broadcast(factor) * delayed(offsets_[1], broadcast(time)))};
  }

  void prepare(const Ground& ground, const Band& band) {
    const Real pattern = band.hz[0] - band.hz[0][0];
    offsets_[0] = pattern;
    offsets_[1] = lane_max(pattern) - pattern;
    const auto& layers = ground.column.layers;
    steps_.resize(ground.column.soils());
    total_ = 0;
    for (std::size_t m = steps_.size(); m-- > 0;) {
      const std::complex<double> s = ground.slownesses[m], time = s * layers[m].thickness;
      const std::complex<double> alpha = layers[m].unit_weight * ground.slownesses[m + 1] *
                                         conj(s) / (layers[m + 1].unit_weight * std::norm(s));
      const Wave contrast = broadcast((alpha - 1.0) / 2.0);
      const std::complex<double> below = total_ + time / 2.0, strain(s.imag(), -s.real());
      steps_[m] = {time, below, lane_delay(time), lane_delay(below, strain / gal_per_m_s2),
                   Lanes{contrast, conj(contrast)}};
      total_ += time;
    }
  }

  // The delay of the lowest frequency of each row of a block.
  struct RowDelays {
    alignas(vector_bytes) double re[block], im[block];

    QQ_INLINE RowDelays(const Real* lowest, std::complex<double> time) {
      const Wave signed_time{splat(time.real()),
                             iota<double>() < W / 2 ? splat(time.imag()) : splat(-time.imag())};
      unrolled<block / W>([&](auto v) QQ_LAMBDA {
        const Wave delay = delayed(lowest[v], signed_time);
        store(re + v * W, delay.re), store(im + v * W, delay.im);
      });
    }
    QQ_INLINE Wave times(std::size_t j, Wave lanes) const {
      return Wave{splat(re[j]), splat(im[j])} * lanes;
    }
  };

  // Keeps the strain spectra of the layers [first, last), all but for the factor `drive_`.
  template <bool Strains, class AtBase>
  [[gnu::noinline]] void descend(const Settings& settings, const Band& band, std::size_t first,
                                 std::size_t last, AtBase at_base) {
    const std::size_t rows = band.rows();
    const Lanes whole = lane_delay(total_);
    const double span = offsets_[1][0];
    auto sign = [](std::size_t j) { return j % W >= W / 2; };
    Pair pairs[block];
    Wave unwanted[block];
    for (std::size_t start = 0; start < rows; start += block) {
      // A plan can end in mid-block.
      const std::size_t count = std::min(block, rows - start);
      Real lowest[block / W] = {};
      for (std::size_t j = 0; j < count; ++j) {
        lowest[j / W][j % W] = band.hz[start + j][0] + (sign(j) ? span : 0);
        pairs[j] = Pair::at_surface();
      }
      for (std::size_t m = 0; m < steps_.size(); ++m) {
        const Step& step = steps_[m];
        const RowDelays through(lowest, step.time), below(lowest, step.below);
        Wave* strain = first <= m && m < last ? &strains_[(m - first) * rows + start] : unwanted;
        for (std::size_t j = 0; j < count; ++j) {
          // Against the rising wave, the falling one is delayed twice over.
          const Wave delay = through.times(j, step.through.of[sign(j)]);
          const Wave rising = pairs[j].rising, falling = pairs[j].falling * delay;
          if constexpr (Strains) {
            strain[j] = (rising - falling) * below.times(j, step.to_strain.of[sign(j)]);
          }
          Pair next{rising, falling * delay};
          next.cross(step.contrast.of[sign(j)]);
          pairs[j] = next;
        }
      }
      const RowDelays through(lowest, total_);
      for (std::size_t j = 0, r = start; j < count; ++j, ++r) {
        at_base(r, Anchor::of(settings, band.hz[r], through.times(j, whole.of[sign(j)]), pairs[j]));
      }
    }
  }

  // Fits a sine through each high crest and its two neighbours.
  double peak_between_samples(Band& band, fft::Product<double> strain) {
    const std::size_t size = band.plan().size;
    samples_.resize(size / W);
    struct Kept {
      fft::Peak<double> most;
      Real* to;
      QQ_INLINE void operator()(std::size_t i, Real v) { most(i, to[i / W] = v); }
    };
    const double sampled = band.transform.inverse(strain, Kept{{}, samples_.data()}).most.peak();
    const double* y = reinterpret_cast<const double*>(samples_.data());
    double most = sampled * sampled;
    for (std::size_t v = 0; v < samples_.size(); ++v) {
      if (!any(vabs(samples_[v]) > 0.8 * sampled)) continue;
      for (std::size_t i = v * W; i < (v + 1) * W; ++i) {
        const double before = y[(i - 1) & (size - 1)], after = y[(i + 1) & (size - 1)];
        if (std::abs(y[i]) <= std::max(std::abs(before), std::abs(after))) continue;
        const double cosine = std::max((before + after) / (2 * y[i]), 0.0);
        const double slope = (after - before) / 2;
        most = std::max(most, y[i] * y[i] + slope * slope / (1 - cosine * cosine));
      }
    }
    return std::sqrt(most);
  }

  Real offsets_[2];
  std::complex<double> total_;
  std::vector<Step> steps_;
  StrainStore store_;
  Wave* strains_ = nullptr;
  Rows drive_;
  std::vector<Real> samples_;
};

}  // namespace qq::QQ_ISA::waves
