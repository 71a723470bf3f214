#include "core/slip/search.hpp"

#include <tuple>
#include <utility>

namespace qq::QQ_ISA {
namespace {

// Tuning. Each choice was tried against exhaustive searches of thousands of random grounds.
constexpr std::size_t depths = 7;  // scanned for each pair of ends
constexpr std::size_t band = 64;   // the ends of a scanned circle are at most so many strides apart
constexpr float least_span = 0.2f;  // in stations, between the ends of a circle
constexpr float worth_descent =
    1.6f;  // a valley is left alone if its scan is so far above the best
constexpr std::size_t most_descents = 200;
constexpr float settled = 2e-4f;  // spread of the trials, over the value, that ends a descent
constexpr float hope = 4;         // a descent may yet gain so many spreads

}  // namespace

void Search::take(const slip::Ground& ground) {
  narrow(ground.mesh, mesh);
  origin_ = ground.origin;
  bottom_ = float(ground.bottom);
  hollows_.clear();
  for (std::size_t k = 1; k + 1 < ground.surface.size(); ++k) {
    const slip::Station a = ground.surface[k - 1], b = ground.surface[k], c = ground.surface[k + 1];
    const double turn = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
    if (turn > 1e-7 * (b.along - a.along) * (c.along - b.along)) {
      hollows_.push_back({float(b.x), float(b.y), float(b.along)});
    }
  }
  ledges_.clear();
  for (const auto& [from, to, layer] : ground.floors) {
    const double run = to.x - from.x, rise = to.y - from.y;
    const double length = std::sqrt(run * run + rise * rise);
    ledges_.push_back({float(from.x), float(from.y), float(to.x), float(to.y), float(run / length),
                       float(rise / length)});
  }
  floors_.clear();
  for (std::size_t first = 0, k = 1; k <= ledges_.size(); ++k) {
    if (k < ledges_.size() && ground.floors[k].layer == ground.floors[first].layer) continue;
    floors_.emplace_back(&ledges_[first], k - first);
    first = k;
  }
}

void Search::space_stations(std::span<const slip::Station> corners, std::span<double> spacing,
                            double growth, double widest) {
  place_stations(corners, spacing, growth, widest, stations_);
  spots_.clear();
  for (const auto& [x, y, along] : stations_) spots_.push_back({float(x), float(y), float(along)});
  spots_.push_back(spots_.back());
}

QQ_INLINE Pencil Search::pencil_at(const float* left, const float* right) const {
  const auto ends_at = [&](const float* indices) {
    Row x, y, along;
    for (std::size_t k = 0; k < width; ++k) {
      const int whole = int(indices[k]);
      const float share = indices[k] - float(whole);
      const Spot a = spots_[whole], b = spots_[whole + 1];
      x[k] = a.x + share * (b.x - a.x);
      y[k] = a.y + share * (b.y - a.y);
      along[k] = a.along + share * (b.along - a.along);
    }
    return Pencil::Ends{load(x.data()), load(y.data()), load(along.data())};
  };
  Pencil::Ends from = ends_at(left), to{};
  if (right_end) {
    to = {splat(float(right_end->x)), splat(float(right_end->y)), splat(float(right_end->along))};
  } else {
    to = ends_at(right);
    from.x = load(right) - load(left) < least_span ? to.x : from.x;
  }
  return {from, to, hollows_, bottom_};
}

QQ_INLINE Vec<float> Search::lift_of(const Pencil& pencil, int floor, V depth) const {
  if (floor != Valley::any_depth) return pencil.lift_touching(floors_[floor]);
  return pencil.lift_at(depth * (1.0f / (depths - 1)));
}

Vec<float> Search::evaluate(const Pencil& pencil, V lift, bool fine) {
  const auto allowed = pencil.allows(lift);
  if (!any(allowed)) return splat(no_value);
  const bool seismic = kh != 0 || goal == Goal::critical_coefficient;
  if (fine) {
    bishop_.cut<gauss8>(mesh, pencil.arcs(lift), seismic);
  } else {
    bishop_.cut<gauss3>(mesh, pencil.arcs(lift), seismic);
  }
  const V value = goal == Goal::factor             ? bishop_.factor(splat(kh), guess_)
                  : goal == Goal::ratio_at_failure ? bishop_.ratio_at_failure()
                                                   : 1 + bishop_.critical_coefficient();
  return allowed & (value >= 0) ? value : splat(no_value);
}

Row Search::evaluate(const Trials& trials, int floor, bool fine) {
  Row values;
  for (std::size_t k = 0; k < trial_count; k += width) {
    const Pencil pencil = pencil_at(&trials[0][k], &trials[1][k]);
    store(&values[k], evaluate(pencil, lift_of(pencil, floor, load(&trials[2][k])), fine));
  }
  return values;
}

float Search::value_of(const Valley& valley) {
  Row left, right;
  left.fill(valley.place[0]);
  right.fill(valley.place[1]);
  const Pencil pencil = pencil_at(left.data(), right.data());
  return evaluate(pencil, lift_of(pencil, valley.floor, splat(valley.place[2])), true)[0];
}

Circle Search::circle_of(const Valley& valley) const {
  Row left, right;
  left.fill(valley.place[0]);
  right.fill(valley.place[1]);
  const Pencil pencil = pencil_at(left.data(), right.data());
  const slip::Station a = station_at(stations_, valley.place[0]);
  const slip::Station b = right_end ? *right_end : station_at(stations_, valley.place[1]);
  const double half_x = (b.x - a.x) / 2, half_y = (b.y - a.y) / 2;
  const double lift = std::max<double>(lift_of(pencil, valley.floor, splat(valley.place[2]))[0],
                                       std::abs(half_y) / half_x);
  return {origin_.x + a.x + half_x - lift * half_y, origin_.y + a.y + half_y + lift * half_x,
          std::sqrt((half_x * half_x + half_y * half_y) * (1 + lift * lift))};
}

// Scans the circles whose ends are on every `stride`th station, and keeps the local minima.
void Search::scan_band(std::size_t stride, bool last) {
  const std::size_t end = stations_.size() - 1, count = (end + stride - 1) / stride + 1;
  const std::size_t reach = right_end ? count : std::min(band, count - 1);
  // A row of the grid is a right end and a column the span to the left end, with a border all
  // round.
  const std::size_t rows = right_end ? 1 : count, row = reach + 2, sheet = (rows + 2) * row;
  lefts_.clear();
  rights_.clear();
  places_.clear();
  for (std::size_t r = 0; r < rows; ++r) {
    const std::size_t right = right_end ? count : r;
    for (std::size_t span = 1; span <= std::min(reach, right); ++span) {
      lefts_.push_back(float(std::min((right - span) * stride, end)));
      rights_.push_back(float(std::min(right * stride, end)));
      places_.push_back((r + 1) * row + span);
    }
  }
  const std::size_t pairs = places_.size(), sheets = depths + floors_.size();
  lefts_.resize(pairs + width, lefts_.back());
  rights_.resize(pairs + width, rights_.back());
  grid_.assign(sheets * sheet, no_value);
  const auto floor_of = [](std::size_t s) {
    return s < depths ? Valley::any_depth : int(s - depths);
  };

  for (std::size_t first = 0; first < pairs; first += width) {
    const Pencil pencil = pencil_at(&lefts_[first], &rights_[first]);
    for (std::size_t s = 0; s < sheets; ++s) {
      const V values = evaluate(pencil, lift_of(pencil, floor_of(s), splat(float(s))), false);
      for (std::size_t k = 0; k < std::min(width, pairs - first); ++k) {
        grid_[s * sheet + places_[first + k]] = values[k];
      }
    }
  }

  for (std::size_t s = 0; s < sheets; ++s) {
    for (std::size_t i = 0; i < pairs; ++i) {
      const float* at = &grid_[s * sheet + places_[i]];
      const float value = *at;
      if (!(value < at[-1] && value <= at[1])) continue;
      if (value >= *(at - row - 1) || value > at[row + 1]) continue;
      if (s < depths && s > 0 && value >= *(at - sheet)) continue;
      if (s + 1 < depths && value > at[sheet]) continue;
      if (!last && places_[i] % row == reach) continue;
      const float depth = s < depths ? float(s) : 0;
      seeds_.push_back({value, {lefts_[i], rights_[i], depth}, floor_of(s), float(stride)});
    }
  }
}

void Search::scan() {
  seeds_.clear();
  guess_ = 1.5f;
  for (std::size_t stride = 1;; stride *= 2) {
    const bool last = right_end || band * stride + 1 >= stations_.size();
    scan_band(stride, last);
    if (last) break;
  }
  std::ranges::sort(seeds_, {},
                    [](const Valley& v) { return std::tie(v.value, v.place, v.floor); });
}

// Whether a descent has come into a valley whose floor is already found.
bool Search::known(const Valley& valley) const {
  return std::ranges::any_of(valleys_, [&](const Valley& other) {
    const auto near = [&](int i) { return std::abs(other.place[i] - valley.place[i]) < 0.25f; };
    return other.floor == valley.floor && other.value <= valley.value && near(0) && near(1) &&
           near(2);
  });
}

Valley Search::descend(Valley valley, float step, bool fine) {
  const float end = float(stations_.size() - 1);
  const float deeper = valley.floor == Valley::any_depth ? std::min(step, 1.0f) : 0;
  Descent descent(valley.place, valley.value, {step, right_end ? 0 : step, deeper},
                  {end, end, depths - 1});
  for (int round = 0; round < 100; ++round) {
    guess_ = std::min(descent.value, 1e6f);
    descent.step([&](const Trials& trials) { return evaluate(trials, valley.floor, fine); });
    valley.place = descent.best;
    valley.value = descent.value;
    if (descent.spread < settled * descent.value && round > 0) break;
    if (std::max({descent.extent(0), descent.extent(1), descent.extent(2)}) < 5e-4f) break;
    if (round > 0 && descent.value - hope * descent.spread > 1.01f * least_) break;
    if (known(valley)) return {};
  }
  return valley;
}

// The best circle with the same ends, a little above or below the floor that `valley` touches.
Valley Search::leave_floor(const Valley& valley) {
  Trials trials;
  trials[0].fill(valley.place[0]);
  trials[1].fill(valley.place[1]);
  const Pencil pencil = pencil_at(trials[0].data(), trials[1].data());
  const float depth = pencil.depth_of(lift_of(pencil, valley.floor, V{}))[0] * (depths - 1);
  for (std::size_t k = 0; k < trial_count; ++k) {
    const float away = (k % 2 ? 1.0f : -1.0f) / float(1 << k / 2);
    trials[2][k] = std::clamp<float>(depth + away, 0, depths - 1);
  }
  const Row values = evaluate(trials, Valley::any_depth, false);
  const std::size_t k = std::ranges::min_element(values) - values.begin();
  return {values[k], {valley.place[0], valley.place[1], trials[2][k]}};
}

Valley Search::refine(Valley from, float step) {
  Valley valley = descend(from, step, false);
  if (valley.value == no_value) return valley;
  if (valley.value < 1.05f * least_) {
    // Three slices to a piece fall short where Bishop's denominator is nearly 0.
    const float rough = std::exchange(valley.value, value_of(valley));
    if (std::abs(valley.value - rough) > 1e-3f * rough) valley = descend(valley, 0.3f, true);
  }
  if (valley.floor != Valley::any_depth && valley.value < 1.3f * least_) {
    // Just under a floor the factor can drop steeply, into a valley too narrow for the scan.
    const Valley freed = leave_floor(valley);
    if (freed.value < std::min(valley.value * (1 - settled), 1.1f * least_)) {
      const Valley lower = refine(freed, 0.2f);
      if (lower.value < valley.value) return lower;
    }
  }
  return valley;
}

Valley Search::glance() {
  scan();
  valleys_.clear();
  least_ = no_value;
  return seeds_.empty() ? Valley{} : seeds_.front();
}

std::span<const Valley> Search::explore(const Check& check) {
  glance();
  for (const Valley& seed : seeds_) {
    if (seed.value > worth_descent * least_ || valleys_.size() == most_descents) break;
    Valley valley = refine(seed, 0.6f * seed.step);
    if (check && valley.value < least_) valley.value = check(circle_of(valley));
    if (valley.value == no_value) continue;
    valleys_.push_back(valley);
    least_ = std::min(least_, valley.value);
  }
  // Later descents start with nothing known.
  least_ = no_value;
  seeds_.swap(valleys_);
  valleys_.clear();
  std::ranges::sort(seeds_, {},
                    [](const Valley& v) { return std::tie(v.value, v.place, v.floor); });
  return seeds_;
}

}  // namespace qq::QQ_ISA
