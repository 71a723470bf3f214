#include "core/site/liquefaction.hpp"

namespace qq::site {
namespace {

constexpr double gravity_gal = 980;
// F_L between zones III and IV. Its inverse parts I from II.
constexpr double clear = 1.5;

// Equation 6.
double n65(const Sample& sample) {
  const double excess = sample.effective_stress - 65;
  return std::max((sample.spt_n - 0.019 * excess) / (0.0041 * excess + 1), 0.0);
}

// Equation 9, which passes 1 in dense sand.
double relative_density(const Sample& sample) {
  return std::min(0.16 * std::sqrt(170 * sample.spt_n / (70 + sample.effective_stress)), 1.0);
}

// Straight between points, and level beyond them.
double along(std::span<const double> xs, std::span<const double> ys, double x) {
  const std::size_t i = std::upper_bound(xs.begin(), xs.end(), x) - xs.begin();
  if (i == 0 || i == xs.size()) return i ? ys.back() : ys.front();
  return ys[i - 1] + (x - xs[i - 1]) / (xs[i] - xs[i - 1]) * (ys[i] - ys[i - 1]);
}

// Section 5.1.
double safety(const Chart& chart, double n, double acceleration) {
  if (acceleration <= 0) return INFINITY;
  if (acceleration >= chart.corner_acceleration) return n / chart.corner_n;
  if (n >= chart.corner_n) return n / along(chart.acceleration, chart.n, acceleration);
  return along(chart.n, chart.acceleration, n) / acceleration;
}

double zone(double fl) { return 1 + (fl > 1 / clear) + (fl > 1) + (fl > clear); }

// The N that decides, after the corrections for fines and plasticity, and its F_L.
struct Verdict {
  double n, fl;
};

Verdict verdict(const Sample& sample, const Chart& chart, double acceleration) {
  auto of = [&](double n) { return Verdict{n, safety(chart, n, acceleration)}; };
  const Verdict by_fines = of(n65(sample) / std::clamp(1 - (sample.fines - 5) / 20, 0.5, 1.0));
  if (sample.fines < 15 || sample.plasticity < 10) return by_fines;
  const Verdict plastic = of(sample.spt_n + 8 + 0.4 * (sample.plasticity - 10));
  if (sample.plasticity >= 20 || plastic.fl <= 1) return plastic;
  // Here the zone is III unless the fines alone put it in IV.
  return by_fines.fl > 1 ? by_fines : Verdict{plastic.n, std::min(plastic.fl, clear)};
}

// ln D with every log stress ratio raised by `shift`, and its derivative.
struct LogDamage {
  double value, slope;
};

LogDamage log_damage(std::span<const double> log_ratios, const Strength& strength, double shift) {
  const auto &xs = strength.log_ratio, &ys = strength.log_cycles;
  auto of = [&](double x) {
    const std::size_t i = std::upper_bound(xs.begin() + 1, xs.end() - 1, x) - xs.begin();
    const double slope = (ys[i - 1] - ys[i]) / (xs[i] - xs[i - 1]);
    return LogDamage{slope * (x - xs[i - 1]) - ys[i - 1], slope};
  };
  // Terms are taken against the largest, so that none overflows.
  const double most = of(*std::max_element(log_ratios.begin(), log_ratios.end()) + shift).value;
  double sum = 0, slopes = 0;
  for (const double x : log_ratios) {
    const LogDamage one = of(x + shift);
    const double term = std::exp(one.value - most);
    sum += term, slopes += term * one.slope;
  }
  return {most + std::log(0.5 * sum), slopes / sum};  // equations A.1 and A.2
}

}  // namespace

Assessment assess(const Sample& sample, Loading loading, const Chart& chart) {
  Assessment a{};
  a.max_stress = loading.peak, a.cycles = loading.cycles;
  a.n65 = n65(sample), a.relative_density = relative_density(sample);
  a.alpha_eq = 0.7 * loading.peak / sample.effective_stress * gravity_gal;  // equation 5
  a.c_alpha = loading.cycles > 0 ? waveform_factor(loading.cycles, a.relative_density) : 1;
  const Verdict corrected = verdict(sample, chart, a.alpha_eq / a.c_alpha);
  a.equivalent_n = corrected.n, a.fl = corrected.fl;
  a.fl_uncorrected = verdict(sample, chart, a.alpha_eq).fl;
  a.zone = zone(a.fl), a.zone_uncorrected = zone(a.fl_uncorrected);
  return a;
}

void add_damage(const Sample& sample, std::span<double> half_waves, const Strength& strength,
                Assessment& to) {
  to.damage = 0, to.fl_damage = INFINITY;
  if (half_waves.empty()) return;
  const double unit = std::log(sample.effective_stress * sample.strength_scale);
  for (double& peak : half_waves) peak = std::log(peak) - unit;
  LogDamage at = log_damage(half_waves, strength, 0);
  to.damage = std::exp(at.value);
  // The scale at which D is 1, by Newton's steps. A kink in the curve can throw one out of the
  // bracket, which is then halved.
  double shift = 0, low = -INFINITY, high = INFINITY;
  for (int step = 0; step < 100 && std::abs(at.value) > 1e-11; ++step) {
    (at.value < 0 ? low : high) = shift;
    shift -= at.value / at.slope;
    if (!(low < shift && shift < high)) shift = std::isinf(high - low) ? shift : (low + high) / 2;
    at = log_damage(half_waves, strength, shift);
  }
  to.fl_damage = std::exp(shift);
}

}  // namespace qq::site
