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

  void take(std::span<const double> acc) {
    transform.forward(acc, record.data());
    for (std::size_t r = 0; r < rows(); ++r) record[r] = splat(plan().weight(r)) * record[r];
  }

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
    if (n_fft != size_) whole_ = std::make_unique<Band>(n_fft);
    held_ = motion, size_ = n_fft;
    coarse_key_ = {}, pgv_ = -1;
    Band& all = whole();
    all.set_step(df());
    all.take(motion.acc);
    bins_.resize(n_fft / 2 + 1);
    for (std::size_t r = 0; r < all.rows(); ++r) {
      const Wave bare = splat(1 / all.plan().weight(r)) * all.record[r];
      const Wave row = all.plan().bin(r, 0) < 0 ? conj(bare) : bare;
      for (std::size_t lane = 0; lane < W; ++lane) {
        bins_[std::abs(all.plan().bin(r, lane))] = {row.re[lane], row.im[lane]};
      }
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
  Band& whole() { return *whole_; }

  // In m/s.
  double pgv() {
    if (pgv_ < 0) find_strong_phase();
    return pgv_;
  }

  // The narrowest band, of the shortest stretch of the record, that gives nearly the peak strains
  // of a column that resonates at `natural_hz`.
  Band& coarse(double natural_hz) {
    const std::size_t narrow = narrowest(natural_hz), decimation = size_ / narrow;
    // The ground has this long to be set going before the strong phase, and to answer after it.
    const double margin = std::max(least_margin_s, 6 / natural_hz) / held_.dt;
    std::size_t size = narrow;
    while (size > smallest_band && double(size / 2 * decimation) > strong_samples_ + 2 * margin) {
      size /= 2;
    }
    if (size == size_) return whole();
    if (coarse_key_ == std::pair(narrow, size)) return *coarse_;
    coarse_key_ = {narrow, size};
    if (!coarse_ || coarse_->plan().size != size) coarse_ = std::make_unique<Band>(size);
    coarse_->set_step(df() * double(narrow / size));

    fft::Transform<double> transform(narrow);
    const Rows low = fft::gain_rows(transform.plan, bins_.data(), narrow);
    samples_.resize(narrow);
    transform.inverse([&](std::size_t r) { return splat(1 / double(decimation)) * low[r]; },
                      fft::Written<double>{samples_});
    const std::size_t first = (strong_middle_ / decimation + narrow - size / 2) % narrow;
    std::rotate(samples_.begin(), samples_.begin() + first, samples_.end());
    coarse_->take(std::span(samples_).first(size));
    return *coarse_;
  }

 private:
  // The smallest transform that every instruction set has.
  static constexpr std::size_t smallest_band = 256;
  // The share of the strain's energy that a coarse band may leave out.
  static constexpr double left_out = 5e-5;
  // The strong phase is where velocity or acceleration reaches this share of its peak.
  static constexpr double strong = 0.3, least_margin_s = 3;

  void find_strong_phase() {
    Band& all = whole();
    samples_.resize(size_);
    auto velocity = [&](std::size_t r) {
      return (all.period(r) / gal_per_m_s2) * Wave{all.record[r].im, -all.record[r].re};
    };
    all.transform.inverse(velocity, fft::Written<double>{samples_});
    std::size_t first = size_, last = 0;
    auto widen = [&](std::span<const double> series) {
      const double peak = fft::gather(series, fft::Peak<double>()).peak();
      auto loud = [=](double x) { return std::abs(x) >= strong * peak; };
      first = std::min<std::size_t>(
          first, std::find_if(series.begin(), series.end(), loud) - series.begin());
      last = std::max<std::size_t>(
          last, series.rend() - std::find_if(series.rbegin(), series.rend(), loud));
      return peak;
    };
    widen(held_.acc);
    pgv_ = widen(samples_);
    strong_middle_ = (first + last) / 2, strong_samples_ = double(last) - double(first);
  }

  // Strain follows acceleration below the natural frequency, and velocity above it.
  std::size_t narrowest(double natural_hz) const {
    auto energy = [&](std::size_t k) {
      const double hz = std::max(std::numbers::sqrt2 * df() * double(1 << k), natural_hz);
      return octaves_[k] / (hz * hz);
    };
    double total = 0, above = 0;
    for (std::size_t k = 0; k < octaves_.size(); ++k) total += energy(k);
    std::size_t size = size_;
    for (std::size_t k = octaves_.size(); size > smallest_band; size /= 2) {
      if (!((above += energy(--k)) < left_out * total)) break;
    }
    return size;
  }

  Motion held_{};
  std::size_t size_ = 0, strong_middle_ = 0;
  double pgv_ = -1, strong_samples_ = 0;
  std::vector<std::complex<double>> bins_;
  std::vector<double> octaves_;  // the energy of bins 2^k to 2^(k+1)
  std::vector<double> samples_;
  std::unique_ptr<Band> whole_, coarse_;
  std::pair<std::size_t, std::size_t> coarse_key_;
};

}  // namespace qq::QQ_ISA::waves
