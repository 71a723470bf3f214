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

// Calls `item(scratch, i)` with the i-th of all the walls' variants loaded.
template <class Scratch, class Item>
void for_each_variant(const Run& run, std::span<const Variants> walls, std::size_t grain,
                      Item item) {
  std::vector<std::size_t> starts{0};
  for (const Variants& wall : walls) starts.push_back(starts.back() + wall.count);
  for_each_wall<Scratch>(run, starts.back(), grain, [&](Scratch& scratch, std::size_t i) {
    const auto which = std::ranges::upper_bound(starts, i) - starts.begin() - 1;
    scratch.load(walls[which], i - starts[which]);
    item(scratch, i);
  });
}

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
  for_each_variant<GravityScratch>(run, walls, gravity_grain, [&](auto& scratch, std::size_t i) {
    const auto [kh, circle, limit] = scratch.solver.critical(scratch.wall);
    put(table + i * gravity_critical_columns,
        {kh[0], kh[1], kh[2], circle.x, circle.y, circle.radius, limit});
  });
}

void sheet_pile_critical(const Run& run, std::span<const Variants> walls, double* table) {
  const auto item = [&](SheetPileScratch& scratch, std::size_t i) {
    const auto [kh, limit, beam_limit] = scratch.solver.critical(scratch.wall);
    put(std::ranges::copy(kh, table + i * sheet_pile_critical_columns).out, {limit, beam_limit});
  };
  for_each_variant<SheetPileScratch>(run, walls, sheet_pile_grain, item);
}

}  // namespace qq
