#include "core/slip/search.hpp"

#include <tuple>
#include <utility>

namespace qq::QQ_ISA {
namespace {

// Tuning. Each choice was tried against exhaustive searches of thousands of random grounds.
constexpr std::size_t band = 64;  // the ends of a scanned circle are at most so many strides apart
// On a surface of very many points, all scans but the coarsest take a narrower band, so that the
// work grows in step with the points.
constexpr std::size_t many_stations = 160, narrow_band = 16;
constexpr float least_span = 0.2f;  // in stations, between the ends of a circle
constexpr float undercut = 0.03f;   // of the depth, by which a scanned circle passes under a floor
constexpr float worth_descent = 1.6f;  // a valley so far above the best is left alone
constexpr std::size_t most_descents = 200;
constexpr float hope = 4;  // a descent may yet gain so many spreads

QQ_INLINE Vec<float> depth_under(const Pencil& pencil, Vec<float> touching) {
  return vclamp(pencil.depth_of(touching) * (1 + undercut), Vec<float>{}, splat(1.0f));
}

Ledge ledge_between(slip::Point from, slip::Point to) {
  const double run = to.x - from.x, rise = to.y - from.y;
  const double length = std::sqrt(run * run + rise * rise);
  return {float(from.x), float(from.y),       float(to.x),
          float(to.y),   float(run / length), float(rise / length)};
}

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
  for (const slip::Floor& floor : ground.floors)
    ledges_.push_back(ledge_between(floor.from, floor.to));
  limits_ = ground.limits;
  limited_ = limits_.any();
  sunk_corners_.clear();
  sunk_ledges_.clear();
  for (std::size_t k = 0; limits_.depth > 0 && k < ground.surface.size(); ++k) {
    const slip::Station a = ground.surface[k ? k - 1 : 0], b = ground.surface[k];
    const double depth = limits_.depth;
    sunk_corners_.push_back({float(b.x), float(b.y - depth), float(b.along)});
    if (a.x < b.x) sunk_ledges_.push_back(ledge_between({a.x, a.y - depth}, {b.x, b.y - depth}));
  }
  floors_.clear();
  mixed_.clear();
  for (std::size_t first = 0, k = 1; k <= ledges_.size(); ++k) {
    if (k < ledges_.size() && ground.floors[k].layer == ground.floors[first].layer) continue;
    floors_.emplace_back(&ledges_[first], k - first);
    mixed_.push_back(
        std::ranges::any_of(std::span(&ground.floors[first], k - first), &slip::Floor::mixed));
    first = k;
  }
}

void Search::space_stations(std::span<const slip::Station> corners, std::span<double> spacing,
                            double growth, double widest, Valley* kept) {
  const double left = kept ? station_at(stations_, kept->place[0]).along : 0;
  place_stations(corners, spacing, growth, widest, stations_);
  if (kept) {
    const auto next = std::ranges::upper_bound(stations_.begin() + 1, stations_.end() - 1, left, {},
                                               &slip::Station::along);
    const double share = (left - next[-1].along) / (next->along - next[-1].along);
    kept->place[0] = float(double(next - stations_.begin() - 1) + std::clamp(share, 0.0, 1.0));
    kept->place[1] = float(stations_.size() - 1);
  }
  for (std::vector<float>& column : spots_) column.resize(stations_.size() + 1 + width);
  for (std::size_t k = 0; k <= stations_.size(); ++k) {
    const auto [x, y, along] = stations_[std::min(k, stations_.size() - 1)];
    spots_[0][k] = float(x), spots_[1][k] = float(y), spots_[2][k] = float(along);
  }
  // Each end of a range is a station. A range that holds none has its bounds crossed.
  for (const auto& [i, range] : {std::pair(0, limits_.left), std::pair(1, limits_.right)}) {
    const auto first = std::ranges::lower_bound(stations_, range.low - 1e-7, {}, &slip::Station::x);
    const auto last = std::ranges::upper_bound(stations_, range.high + 1e-7, {}, &slip::Station::x);
    lower_[i] = float(first - stations_.begin());
    upper_[i] = float(last - stations_.begin() - 1);
  }
}

void Search::apply_limits(Pencil& pencil) const {
  // An arc that grazed a hollow would fall into two masses, neither of them within the limits.
  for (const Spot& hollow : hollows_) pencil.keep_below(hollow.x, hollow.y, pencil.spans(hollow));
  for (const auto& [x, y] : limits_.below) pencil.keep_below(float(x), float(y), V{} == 0);
  if (limits_.depth > 0) pencil.keep_reaching(sunk_corners_, sunk_ledges_);
}

QQ_INLINE Pencil Search::pencil_at(const float* left, const float* right) const {
  const auto ends_at = [&](const float* indices) {
    const auto whole = __builtin_convertvector(load(indices), Vec<std::int32_t>);
    const V share = load(indices) - __builtin_convertvector(whole, V);
    const auto along = [&](const std::vector<float>& column) {
      const V before = look_up(column.data(), stations_.size(), whole);
      return before + share * (look_up(column.data() + 1, stations_.size(), whole) - before);
    };
    return Pencil::Ends{along(spots_[0]), along(spots_[1]), along(spots_[2])};
  };
  Pencil::Ends from = ends_at(left), to{};
  if (right_end) {
    to = {splat(float(right_end->x)), splat(float(right_end->y)), splat(float(right_end->along))};
  } else {
    to = ends_at(right);
    from.x = load(right) - load(left) < least_span ? to.x : from.x;
  }
  Pencil pencil(from, to, hollows_, bottom_);
  if (limited_) [[unlikely]] {
    // On a copy, so that the usual pencil can stay in registers.
    Pencil limited = pencil;
    apply_limits(limited);
    return limited;
  }
  return pencil;
}

QQ_INLINE Vec<float> Search::lift_of(const Pencil& pencil, int floor, V depth) const {
  if (floor != Valley::any_depth) return pencil.lift_touching(floors_[floor]);
  return pencil.lift_at(depth * (1.0f / float(effort.depths - 1)));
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
  return (allowed & (value >= 0)) ? value : splat(no_value);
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

// Turns each lift in the grid into its circle's value. With one end fixed a sheet has too few
// circles to fill the lanes, so sheets share them.
void Search::evaluate_packed(std::size_t sheets, std::size_t sheet) {
  Row lefts{}, lifts, values;
  std::array<float*, width> homes;
  std::size_t count = 0;
  const auto flush = [&] {
    std::fill(lifts.begin() + count, lifts.end(), -1.0f);
    store(values.data(),
          evaluate(pencil_at(lefts.data(), lefts.data()), load(lifts.data()), false));
    for (std::size_t k = 0; k < count; ++k) *homes[k] = values[k];
    count = 0;
  };
  for (std::size_t i = 0; i < places_.size(); ++i) {
    for (std::size_t s = 0; s < sheets; ++s) {
      homes[count] = &grid_[s * sheet + places_[i]];
      lefts[count] = lefts_[i];
      lifts[count] = *homes[count];
      count += lifts[count] < no_value;
      if (count == width) flush();
    }
  }
  flush();
}

// Scans the circles whose ends are on every `stride`th station, and keeps the local minima.
void Search::scan_band(std::size_t stride, bool last) {
  const std::size_t end = stations_.size() - 1, count = (end + stride - 1) / stride + 1;
  const std::size_t widest = last || end < many_stations ? band : narrow_band;
  const std::size_t reach = right_end ? count : std::min(widest, count - 1);
  // A row of the grid is a right end and a column the span to the left end, with a border all
  // round.
  const std::size_t rows = right_end ? 1 : count, row = reach + 2, sheet = (rows + 2) * row;
  lefts_.clear();
  rights_.clear();
  places_.clear();
  for (std::size_t r = 0; r < rows; ++r) {
    const std::size_t right = right_end ? count : r;
    for (std::size_t span = 1; span <= std::min(reach, right); ++span) {
      lefts_.push_back(std::clamp(float((right - span) * stride), lower_[0], upper_[0]));
      rights_.push_back(std::clamp(float(right * stride), lower_[1], upper_[1]));
      places_.push_back((r + 1) * row + span);
    }
  }
  const std::size_t pairs = places_.size(), depths = effort.depths;
  // A sheet of the grid for each depth, each floor, and the underside of each floor.
  const std::size_t under = depths + floors_.size(), sheets = under + floors_.size();
  lefts_.resize(pairs + width, lefts_.back());
  rights_.resize(pairs + width, rights_.back());
  grid_.assign(sheets * sheet, no_value);

  for (std::size_t first = 0; first < pairs; first += width) {
    const Pencil pencil = pencil_at(&lefts_[first], &rights_[first]);
    const auto keep = [&](std::size_t s, V lift) {
      Row lanes;
      store(lanes.data(), !right_end            ? evaluate(pencil, lift, false)
                          : pencil.allows(lift) ? lift
                                                : splat(no_value));
      float* to = &grid_[s * sheet];
      const std::size_t filled = std::min(width, pairs - first);
      for (std::size_t k = 0; k < filled; ++k) to[places_[first + k]] = lanes[k];
    };
    for (std::size_t s = 0; s < depths; ++s) {
      keep(s, lift_of(pencil, Valley::any_depth, splat(float(s))));
    }
    for (std::size_t f = 0; f < floors_.size(); ++f) {
      const V lift = pencil.lift_touching(floors_[f]);
      keep(depths + f, lift);
      // Soil that is stronger in one way may yet be the weaker at the stress under this arc.
      if (!mixed_[f]) continue;
      keep(under + f, lift < 0 ? lift : pencil.lift_at(depth_under(pencil, lift)));
    }
  }
  if (right_end) evaluate_packed(sheets, sheet);
  for (std::size_t i = under * sheet; i < grid_.size(); ++i) {
    const float touching = grid_[i - floors_.size() * sheet];
    grid_[i] = grid_[i] < touching ? grid_[i] : no_value;
  }

  for (std::size_t s = 0; s < sheets; ++s) {
    if (s >= under && !mixed_[s - under]) continue;
    for (std::size_t i = 0; i < pairs; ++i) {
      const float* at = &grid_[s * sheet + places_[i]];
      const float value = *at;
      if (!(value < std::min(at[-1], *(at - row - 1)))) continue;
      if (value > std::min(at[1], at[row + 1])) continue;
      if (s < depths && s > 0 && value >= *(at - sheet)) continue;
      if (s + 1 < depths && value > at[sheet]) continue;
      if (!last && places_[i] % row == reach) continue;
      Valley seed{value, {lefts_[i], rights_[i], 0}, Valley::any_depth, float(stride)};
      if (s < depths) {
        seed.place[2] = float(s);
      } else if (s < under) {
        seed.floor = int(s - depths);
      } else {
        const Pencil pencil = pencil_at(&lefts_[i], &rights_[i]);
        const V lift = pencil.lift_touching(floors_[s - under]);
        seed.place[2] = depth_under(pencil, lift)[0] * float(depths - 1);
        seed.step *= 0.3f;
      }
      seeds_.push_back(seed);
    }
  }
}

void Search::scan() {
  seeds_.clear();
  guess_ = 1.5f;
  if (lower_[0] > upper_[0] || lower_[1] > upper_[1]) return;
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
    const auto near = [&](int i) {
      return std::abs(other.place[i] - valley.place[i]) < (i == 0 ? effort.same_valley : 0.25f);
    };
    return other.floor == valley.floor && other.value <= valley.value && near(0) && near(1) &&
           near(2);
  });
}

Valley Search::descend(Valley valley, float step, bool fine) {
  const float deeper = valley.floor == Valley::any_depth ? std::min(step, 1.0f) : 0;
  Descent descent(valley.place, valley.value, {step, right_end ? 0 : step, deeper}, lower_,
                  {upper_[0], upper_[1], float(effort.depths - 1)});
  for (int round = 0; round < 100 && descent.can_move(); ++round) {
    guess_ = std::min(descent.value, 1e6f);
    descent.step([&](const Trials& trials) { return evaluate(trials, valley.floor, fine); });
    valley.place = descent.best;
    valley.value = descent.value;
    if (descent.spread < effort.settled * descent.value && round > 0) break;
    if (std::max({descent.extent(0), descent.extent(1), descent.extent(2)}) < 5e-4f) break;
    if (round > 0 && descent.value - hope * descent.spread > 1.01f * least_) break;
    if (known(valley)) return {};
  }
  return valley;
}

// The best circle with the same ends, a little below the floor that `valley` touches, and above.
std::array<Valley, 2> Search::leave_floor(const Valley& valley) {
  constexpr std::size_t side = trial_count / 2;
  Trials trials;
  trials[0].fill(valley.place[0]);
  trials[1].fill(valley.place[1]);
  const Pencil pencil = pencil_at(trials[0].data(), trials[1].data());
  const float depth =
      pencil.depth_of(lift_of(pencil, valley.floor, V{}))[0] * float(effort.depths - 1);
  for (std::size_t k = 0; k < trial_count; ++k) {
    const float away = (k < side ? 1.0f : -1.0f) / float(1 << k % side);
    trials[2][k] = std::clamp<float>(depth + away, 0, float(effort.depths - 1));
  }
  const Row values = evaluate(trials, Valley::any_depth, false);
  const auto best_from = [&](std::size_t first) {
    const std::size_t k = std::min_element(&values[first], &values[first] + side) - &values[0];
    return Valley{values[k], {valley.place[0], valley.place[1], trials[2][k]}};
  };
  return {best_from(0), best_from(side)};
}

Valley Search::refine(Valley from, float step) {
  Valley valley = descend(from, step, false);
  if (valley.value == no_value) return valley;
  if (valley.value < 1.05f * least_) {
    // A descent can stall in a crease that it has not learnt to follow.
    for (int again = 0; again < effort.restarts; ++again) {
      const Valley lower = descend(valley, 0.25f, false);
      const bool gains = lower.value < valley.value * (1 - 3e-4f);
      if (lower.value < valley.value) valley = lower;
      if (!gains) break;
    }
    // Three slices to a piece fall short where Bishop's denominator is nearly 0.
    const float rough = std::exchange(valley.value, value_of(valley));
    if (std::abs(valley.value - rough) > 1e-3f * rough) valley = descend(valley, 0.3f, true);
  }
  if (valley.floor != Valley::any_depth && valley.value < 1.3f * least_) {
    // Just under a floor the factor can drop steeply, into a valley too narrow for the scan.
    const float worth = std::min(valley.value * (1 - effort.settled), 1.1f * least_);
    for (const Valley& freed : leave_floor(valley)) {
      if (freed.value >= worth) continue;
      const Valley lower = refine(freed, 0.2f);
      if (lower.value < valley.value) valley = lower;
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

std::span<const Valley> Search::explore(const Check& check, const Valley& found) {
  glance();
  if (found.value < no_value) valleys_.push_back(found);
  least_ = found.value;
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
