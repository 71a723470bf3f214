// A record's spectrum, kept for the jobs that share it.
#pragma once

#include "core/site/waves.hpp"

namespace qq::QQ_ISA::waves {

// A transform, with a record's bins up to its own highest frequency, ready to go back.
struct Band {
  fft::Transform<double> transform;
  Rows record;
  std::vector<Real> hz;  // signed

  explicit Band(std::size_t size)
      : transform(size), record(transform.plan.rows), hz(transform.plan.rows) {}

  const fft::Plan<double>& plan() const { return transform.plan; }
  std::size_t rows() const { return record.size(); }

  void set_step(double df) {
    for (std::size_t r = 0; r < rows(); ++r) {
      for (std::size_t lane = 0; lane < W; ++lane) hz[r][lane] = df * plan().bin(r, lane);
    }
  }

  // 1 / ω, which is taken as 0 for the mean.
  Real period(std::size_t r) const { return hz[r] == 0 ? Real{} : 1 / (two_pi * hz[r]); }

  template <class Row>
  double peak(Row row) {
    return transform.inverse(row, fft::Peak<double>()).peak();
  }
};

class Spectrum {
 public:
  void take(const Motion& motion, std::size_t n_fft) {
    if (motion.acc.data() == held_.acc.data() && motion.acc.size() == held_.acc.size() &&
        motion.dt == held_.dt && n_fft == size_) {
      return;
    }
    if (n_fft != size_) bands_.clear();
    held_ = motion, size_ = n_fft;
    taken_ = 1, pgv_ = -1;
    Band& all = band(n_fft);
    all.set_step(df());
    all.transform.forward(fft::Padded<double>(motion.acc), all.record.data());
    bins_.resize(n_fft / 2 + 1);
    for (std::size_t r = 0; r < all.rows(); ++r) {
      const Wave row = all.plan().bin(r, 0) < 0 ? conj(all.record[r]) : all.record[r];
      for (std::size_t lane = 0; lane < W; ++lane) {
        bins_[std::abs(all.plan().bin(r, lane))] = {row.re[lane], row.im[lane]};
      }
      all.record[r] = splat(all.plan().weight(r)) * all.record[r];
    }
    octaves_.clear();
    for (std::size_t low = 1; low < n_fft / 2; low *= 2) {
      double energy = 0;
      for (const auto z : std::span(bins_).subspan(low, low)) {
        energy += z.real() * z.real() + z.imag() * z.imag();
      }
      octaves_.push_back(energy);
    }
  }

  double df() const { return 1 / (double(size_) * held_.dt); }
  Band& whole() { return *bands_.front(); }

  // In m/s.
  double pgv() {
    if (pgv_ < 0) {
      Band& all = whole();
      pgv_ = all.peak([&](std::size_t r) {
        return (all.period(r) / gal_per_m_s2) * Wave{all.record[r].im, -all.record[r].re};
      });
    }
    return pgv_;
  }

  // The narrowest band that holds nearly all the strain of a column that resonates at `natural_hz`.
  // Strain follows acceleration below that frequency, and velocity above it.
  Band& coarse(double natural_hz) {
    constexpr double left_out = 3e-3;
    auto energy = [&](std::size_t k) {
      const double hz = std::max(std::numbers::sqrt2 * df() * double(1 << k), natural_hz);
      return octaves_[k] / (hz * hz);
    };
    double total = 0, above = 0;
    for (std::size_t k = 0; k < octaves_.size(); ++k) total += energy(k);
    std::size_t size = size_;
    for (std::size_t k = octaves_.size(); size > shortest_transform; size /= 2) {
      if (!((above += energy(--k)) < left_out * total)) break;
    }
    Band& narrow = band(size);
    if (const std::size_t ratio = size_ / size; !(taken_ & ratio)) {
      taken_ |= ratio;
      narrow.set_step(df());
      narrow.record = fft::gain_rows(narrow.plan(), bins_.data(), size);
      for (Wave& row : narrow.record) row = splat(1 / double(ratio)) * row;
    }
    return narrow;
  }

 private:
  Band& band(std::size_t size) {
    const std::size_t level = std::countr_zero(size_ / size);
    if (bands_.size() <= level) bands_.resize(level + 1);
    if (!bands_[level]) bands_[level] = std::make_unique<Band>(size);
    return *bands_[level];
  }

  Motion held_{};
  std::size_t size_ = 0;
  std::size_t taken_ = 0;  // a bit for each band that holds this record
  double pgv_ = -1;
  std::vector<std::complex<double>> bins_;
  std::vector<double> octaves_;  // the energy of bins 2^k to 2^(k+1)
  std::vector<std::unique_ptr<Band>> bands_;
};

}  // namespace qq::QQ_ISA::waves
