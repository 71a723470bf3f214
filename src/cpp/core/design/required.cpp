#include "core/design/required.hpp"

#include <vector>

#include "core/design/least.hpp"
#include "core/wall/batch.hpp"

namespace qq::design {
namespace {

constexpr double per_metre = 1000;

// One wall as read for the permanent state and for the earthquake.
template <class OneState>
struct BothStates {
  std::array<OneState, 2> states;
  std::array<double, 2> kh{};
  std::vector<double> stations;

  void load(const Variants& variants, std::size_t i, double level1_kh) {
    states[0].load(variants, i, State::permanent);
    states[1].load(variants, i, State::level1);
    kh = {0, level1_kh};
  }

  // From `first` to `last`, each step being `step(size)` but at least 1. Empty if they cross.
  template <class Step>
  void lay_stations(double first, double last, Step step) {
    stations.clear();
    for (double size = first; size < last; size += std::max(std::floor(step(size)), 1.0)) {
      stations.push_back(size);
    }
    if (first <= last) stations.push_back(last);
  }
};

struct WidthSearch : BothStates<GravityScratch> {
  GravityWall trial{};

  // Bearing counts in no state, in the earthquake alone, or in both.
  double worst_ratio(double size, std::size_t bearings, const Factors<3>& factors, bool rounded) {
    double worst = 0;
    for (std::size_t s = 0; s < 2; ++s) {
      const bool with_bearing = s + bearings >= 2;
      trial = states[s].wall;
      trial.set_width(size / per_metre);
      GravitySolver& solver = states[s].solver;
      const GravityStability found = with_bearing ? solver.stability(trial, kh[s], rounded)
                                                  : solver.statics(trial, kh[s], rounded);
      for (std::size_t mode = 0; mode < (with_bearing ? 3u : 2u); ++mode) {
        worst = std::max(worst, design_ratio(found.balances[mode], factors[s][mode]));
      }
    }
    return worst;
  }

  // Bearing is nearly all the work, and that of the permanent state seldom governs. So each search
  // adds one of them, and starts where the last one ended.
  double width(double widest, const Factors<3>& factors, bool rounded) {
    double least = 1;
    for (const std::size_t bearings : {0u, 1u, 2u}) {
      lay_stations(least, std::floor(widest * per_metre),
                   [&](double size) { return bearings ? 0.04 * size : 200 + 0.1 * size; });
      least = least_passing(
          [&](double size) { return worst_ratio(size, bearings, factors, rounded); }, stations);
    }
    return least / per_metre;
  }
};

// Sizes count down from the datum, so that a tip is a whole number of millimetres.
struct TipSearch : BothStates<SheetPileScratch> {
  static double first_below(double level) { return std::floor(-level * per_metre + 1e-6) + 1; }

  // The highest tip from `highest` down to `deepest` at which `ratio(tip)` passes.
  template <class Ratio>
  double tip(Ratio ratio, double highest, double deepest) {
    const SheetPileWall& wall = states[0].wall;
    const double first = first_below(highest), last = std::floor(-deepest * per_metre + 1e-6);
    lay_stations(first, last, [&](double size) { return 100 + 0.005 * (size - first); });
    // The ratio turns sharply where a layer ends, and jumps where the first clay begins.
    for (const Backfill* side : {&wall.backfill, &wall.foundation}) {
      for (const SoilLayer& layer : side->layers) {
        const double below = first_below(layer.bottom);
        if (below > first && below <= last) stations.insert(stations.end(), {below - 1, below});
      }
    }
    std::ranges::sort(stations);
    stations.erase(std::unique(stations.begin(), stations.end()), stations.end());
    return -least_passing([&](double size) { return ratio(-size / per_metre); }, stations) /
           per_metre;
  }
};

}  // namespace

void required_widths(const Run& run, const Variants& wall, std::span<const double> kh,
                     std::span<const double> widest, const Factors<3>& factors, bool rounded,
                     double* widths) {
  for_each_wall<WidthSearch>(run, wall.count, 1, [&](WidthSearch& search, std::size_t i) {
    search.load(wall, i, kh[i]);
    widths[i] = search.width(widest[i], factors, rounded);
  });
}

void required_tips(const Run& run, const Variants& wall, std::span<const double> kh,
                   std::span<const double> deepest, std::span<const double> clay_top,
                   const Factors<2>& factors, bool rounded, double* table) {
  for_each_wall<TipSearch>(run, wall.count, 8, [&](TipSearch& search, std::size_t i) {
    search.load(wall, i, kh[i]);
    const auto ratio = [&](std::size_t s, double tip) {
      SheetPileScratch& state = search.states[s];
      state.wall.set_tip(tip);
      return design_ratio(state.solver.embedment(state.wall, search.kh[s], rounded),
                          factors[s][tip < clay_top[i]]);
    };
    double* row = table + i * tip_columns;
    for (std::size_t s = 0; s < 2; ++s) {
      const SheetPileWall& pile = search.states[s].wall;
      row[1 + s] = search.tip([&](double tip) { return ratio(s, tip); }, pile.seabed(), deepest[i]);
      row[3 + s] = rowe_corrections(pile).tip;
    }
    // The lowest of the four may stand in soft clay, where free earth support fails again.
    const double highest =
        std::min({row[1] + 1 / per_metre, row[2] + 1 / per_metre, row[3], row[4]});
    row[0] = search.tip([&](double tip) { return std::max(ratio(0, tip), ratio(1, tip)); }, highest,
                        deepest[i]);
  });
}

}  // namespace qq::design
