#include "core/wall/batch.hpp"

#include <algorithm>
#include <initializer_list>

namespace qq {
namespace {

// A gravity wall takes tens of microseconds, and a sheet pile a few.
constexpr std::size_t gravity_grain = 8;
constexpr std::size_t sheet_pile_grain = 128;

double* put(double* row, std::initializer_list<double> values) {
  return std::ranges::copy(values, row).out;
}

double* put(double* row, std::span<const Balance> balances) {
  for (const Balance& mode : balances) {
    row = put(row, {mode.factor(), mode.resistance, mode.action});
  }
  return row;
}

// The variants of several walls, counted through.
class Chain {
 public:
  explicit Chain(std::span<const Variants> walls) : walls_(walls) {
    for (const Variants& wall : walls) starts_.push_back(starts_.back() + wall.count);
  }

  std::size_t count() const { return starts_.back(); }

  template <class Scratch>
  void load(Scratch& scratch, std::size_t i) const {
    const auto which = std::ranges::upper_bound(starts_, i) - starts_.begin() - 1;
    scratch.load(walls_[which], i - starts_[which]);
  }

 private:
  std::span<const Variants> walls_;
  std::vector<std::size_t> starts_{0};
};

// As many sheet piles as the widest vector has lanes.
class SheetPileGroup {
 public:
  static constexpr std::size_t size = 8;

  void solve(const Chain& chain, std::size_t first, std::size_t count, double* table) {
    for (std::size_t i = 0; i < count; ++i) {
      chain.load(members_[i], first + i);
      searches_[i] = members_[i].solver.pose(members_[i].wall);
    }
    QQ_DISPATCH(search_sheet_piles)(std::span(searches_).first(count));
    for (std::size_t i = 0; i < count; ++i) {
      const auto [kh, limit, beam_limit] =
          members_[i].solver.critical(members_[i].wall, searches_[i]);
      double* row = table + (first + i) * sheet_pile_critical_columns;
      put(std::ranges::copy(kh, row).out, {limit, beam_limit});
    }
  }

 private:
  std::array<SheetPileScratch, size> members_;
  std::array<SheetPileSearch, size> searches_;
};

}  // namespace

void gravity_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                       State state, bool rounded, double* table) {
  for_each_wall<GravityScratch>(run, wall.count, gravity_grain, [&](auto& scratch, std::size_t i) {
    scratch.load(wall, i, state);
    const auto [balances, on, strip, circle, no_wedge] =
        scratch.solver.stability(scratch.wall, kh[i], rounded);
    put(put(table + i * gravity_stability_columns, balances),
        {on.vertical, on.horizontal, on.resisting_moment, on.overturning_moment, circle.x, circle.y,
         circle.radius, no_wedge ? 1.0 : 0.0});
  });
}

void sheet_pile_stability(const Run& run, const Variants& wall, std::span<const double> kh,
                          State state, bool rounded, double* table) {
  const auto item = [&](SheetPileScratch& scratch, std::size_t i) {
    scratch.load(wall, i, state);
    const auto [balances, reaction, bending, rowe, anchor, no_wedge] =
        scratch.solver.stability(scratch.wall, kh[i], rounded);
    put(put(table + i * sheet_pile_stability_columns, balances),
        {balances[0].action, balances[0].resistance, reaction, bending.moment, bending.elevation,
         rowe.omega, rowe.moment, rowe.reaction, rowe.tip, bending.moment * rowe.moment,
         balances[2].action, anchor[0], anchor[1], anchor[2], anchor[3], no_wedge ? 1.0 : 0.0});
  };
  for_each_wall<SheetPileScratch>(run, wall.count, sheet_pile_grain, item);
}

void gravity_critical(const Run& run, std::span<const Variants> walls, double* table) {
  const Chain chain(walls);
  for_each_wall<GravityScratch>(
      run, chain.count(), gravity_grain, [&](auto& scratch, std::size_t i) {
        chain.load(scratch, i);
        const auto [kh, circle, limit] = scratch.solver.critical(scratch.wall);
        put(table + i * gravity_critical_columns,
            {kh[0], kh[1], kh[2], circle.x, circle.y, circle.radius, limit});
      });
}

void sheet_pile_critical(const Run& run, std::span<const Variants> walls, double* table) {
  const Chain chain(walls);
  parallel_for(run, chain.count(), sheet_pile_grain, [&]() -> Worker {
    return [&, group = std::make_shared<SheetPileGroup>()](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; i += SheetPileGroup::size) {
        group->solve(chain, i, std::min(SheetPileGroup::size, end - i), table);
      }
    };
  });
}

}  // namespace qq
