#include <numeric>
#include <optional>

#include "core/site/half_waves.hpp"
#include "core/site/iteration.hpp"

namespace qq::QQ_ISA {
namespace {

using namespace waves;

// Runs jobs, and writes what is wanted of each.
class Responder {
 public:
  Responder(const Batch& batch, const Settings& settings, const Output& out,
            const std::vector<Rows>& gains)
      : batch_(batch), settings_(settings), out_(out), gains_(gains), solver_(settings) {}

  void operator()(std::size_t j) {
    j_ = j, job_ = batch_.jobs[j];
    spectrum_.take(batch_.records[job_.record], job_.n_fft);
    solver_.solve(batch_.columns[job_.column], spectrum_, job_.scale);
    write_layers();
    write_ends();
    if (out_.peak) write_filtered();
    if (out_.max_stress) write_peak_profiles();
    if (!out_.depths.empty()) write_histories();
    if (out_.least_fl) write_liquefaction();
    if (out_.transfer) write_transfer_functions();
  }

 private:
  const Column& column() const { return solver_.ground.column; }

  void write_layers() {
    Summary& summary = out_.summary[j_];
    summary.iterations = double(solver_.iterations), summary.converged = solver_.converged;
    summary.largest_strain = 0;
    for (std::size_t m = 0; m < column().soils(); ++m) {
      const double strain = solver_.strains[m];
      summary.largest_strain = std::max(summary.largest_strain, strain);
      if (!out_.max_strain) continue;
      const Softening state = settings_.method == Method::linear
                                  ? column().at_rest(m)
                                  : column().at(m, settings_.strain_ratio * strain);
      out_.max_strain.row(j_)[m] = strain;
      out_.modulus_ratio.row(j_)[m] = state.modulus_ratio;
      out_.damping.row(j_)[m] = state.damping;
    }
  }

  // Puts the job's samples of a spectrum in `to`, and returns their peak, or NaN if one is that.
  double history(const Wave* spectrum, std::vector<double>& to) {
    to.resize(job_.length);
    spectrum_.whole().transform.inverse([=](std::size_t r) { return spectrum[r]; },
                                        fft::Written<double>{to});
    const auto gathered = fft::gather(to, fft::PeakAndSquares<double>());
    return gathered.peak() + 0 * gathered.squares();
  }

  double motion(const Rows& transfer, std::vector<double>& to, const Table<double>& kept) {
    const Rows& record = spectrum_.whole().record;
    rows_.resize(record.size());
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      rows_[r] = splat(job_.scale) * transfer[r] * record[r];
    }
    const double peak = history(rows_.data(), to);
    if (kept) std::copy(to.begin(), to.end(), kept.row(j_).begin());
    return peak;
  }

  void write_ends() {
    Summary& summary = out_.summary[j_];
    summary.pga = motion(solver_.transfer.surface, surface_, out_.surface);
    summary.bedrock_pga = motion(solver_.transfer.bedrock, samples_, out_.bedrock);
    summary.lost = 0;
    if (settings_.input != Place::surface) return;
    const Band& band = spectrum_.whole();
    Real all{}, lost{};
    for (std::size_t r = 0; r < band.rows(); ++r) {
      const Real energy = norm(band.record[r]) / band.plan().weight(r);
      all += energy, lost += energy * solver_.transfer.lost[r] * solver_.transfer.lost[r];
    }
    if (lane_sum(all) > 0) summary.lost = std::sqrt(lane_sum(lost) / lane_sum(all));
  }

  void write_filtered() {
    const std::size_t n_fft = out_.filters.n_fft;
    if (!filter_) filter_.emplace(fft::plan_size<double>(n_fft));
    rows_.resize(filter_->plan.rows);
    filter_->forward(fft::circular_samples<double>(surface_, n_fft, samples_), rows_.data());
    for (std::size_t f = 0; f < gains_.size(); ++f) {
      const auto gathered = filter_->inverse(fft::Product<double>{rows_.data(), gains_[f].data()},
                                             fft::PeakAndSquares<double>());
      out_.peak.row(j_)[f] = gathered.peak();
      out_.srss.row(j_)[f] = std::sqrt(gathered.squares() * n_fft / filter_->plan.size);
    }
  }

  double at_depth(Quantity quantity, double depth) {
    return history(field_.spectrum(quantity, depth, spectrum_.whole(), job_.scale), samples_);
  }

  void write_peak_profiles() {
    field_.solve(solver_.ground, settings_, spectrum_.whole().hz);
    for (std::size_t m = 0; m < column().soils(); ++m) {
      field_.go_to(m);
      out_.max_acceleration.row(j_)[m] = at_depth(Quantity::motion, 0);
      out_.max_stress.row(j_)[m] = at_depth(Quantity::stress, column().layers[m].thickness / 2);
    }
  }

  // How far a walk down the column has come.
  struct Descent {
    std::size_t layer = 0;
    double top = 0;
  };

  // Takes the field down to the layer that holds `depth`, and returns the depth within it.
  double descend(Descent& at, double depth) {
    // A depth on a boundary is in the layer below it, however the thicknesses round.
    constexpr double slack = 1e-9;
    const std::size_t soils = column().soils();
    while (at.layer < soils && depth > at.top + column().layers[at.layer].thickness - slack) {
      at.top += column().layers[at.layer++].thickness;
    }
    field_.go_to(at.layer);
    return at.layer < soils ? std::max(depth - at.top, 0.0) : 0;
  }

  // Each history of stress is counted while it is in the cache, and is then dropped.
  void write_liquefaction() {
    const Borings& borings = out_.borings;
    const std::span<const Sample> samples = borings.samples[job_.column];
    double& least = out_.least_fl.row(j_)[0] = INFINITY;
    if (samples.empty()) return;
    field_.solve(solver_.ground, settings_, spectrum_.whole().hz);
    Descent at;
    for (std::size_t s = 0; s < samples.size(); ++s) {
      const double peak = at_depth(Quantity::stress, descend(at, samples[s].depth));
      Assessment found = assess(samples[s], {peak, count_cycles(samples_, peak)}, borings.chart);
      if (!borings.strength.empty()) {
        half_wave_peaks(samples_, half_waves_);
        add_damage(samples[s], half_waves_, borings.strength, found);
      }
      least = std::min(least, found.fl);
      if (out_.assessments) out_.assessments.row(j_)[s] = found;
    }
  }

  void write_histories() {
    std::vector<std::size_t> order(out_.depths.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return out_.depths[a] < out_.depths[b]; });
    field_.solve(solver_.ground, settings_, spectrum_.whole().hz);
    Descent at;
    for (const std::size_t d : order) {
      const double within = descend(at, out_.depths[d]);
      for (std::size_t q = 0; q < quantities; ++q) {
        const Table<double>& table = out_.histories[q];
        if (!table) continue;
        at_depth(Quantity(q), within);
        std::copy(samples_.begin(), samples_.end(),
                  &table.row(j_)[d * (table.width / out_.depths.size())]);
      }
    }
  }

  void write_transfer_functions() {
    const std::size_t count = out_.frequencies.size();
    std::vector<Real> hz((count + W - 1) / W, Real{});
    for (std::size_t i = 0; i < count; ++i) hz[i / W][i % W] = out_.frequencies[i];
    Settings from_outcrop = settings_;
    from_outcrop.input = Place::outcrop, from_outcrop.cutoff_hz = INFINITY;
    field_.solve(solver_.ground, from_outcrop, hz);
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t r = i / W, lane = i % W;
      const Wave outcrop = field_.transfer.surface[r], within = outcrop * inverse(field_.within(r));
      out_.transfer.row(j_)[i] = {outcrop.re[lane], outcrop.im[lane]};
      out_.transfer_within.row(j_)[i] = {within.re[lane], within.im[lane]};
    }
  }

  const Batch& batch_;
  const Settings& settings_;
  const Output& out_;
  const std::vector<Rows>& gains_;
  std::size_t j_ = 0;
  Job job_{};
  Spectrum spectrum_;
  Iteration solver_;
  Field field_;
  std::optional<fft::Transform<double>> filter_;
  Rows rows_;
  std::vector<double> surface_, samples_, half_waves_;
};

}  // namespace

void site_response(const Run& run, const site::Batch& batch, const site::Settings& settings,
                   const site::Output& out) {
  std::vector<Rows> gains;
  for (std::size_t f = 0; f < out.filters.count; ++f) {
    const auto& plan = fft::Plan<double>::of(fft::plan_size<double>(out.filters.n_fft));
    gains.push_back(fft::gain_rows(plan, out.filters.response(f), out.filters.n_fft));
  }
  const std::size_t grain = std::clamp<std::size_t>(batch.jobs.size() / (16 * run.threads), 1, 8);
  parallel_for(run, batch.jobs.size(), grain, [&]() -> Worker {
    return [respond = std::make_shared<Responder>(batch, settings, out, gains)](std::size_t begin,
                                                                                std::size_t end) {
      for (std::size_t j = begin; j < end; ++j) (*respond)(j);
    };
  });
}

}  // namespace qq::QQ_ISA
