// The search for the worst circle, in single precision.
//
// A circle is placed by its two ends, as fractional indices of stations, and by its depth. Those
// that touch the floor of a layer lie in a crease too sharp to find by chance, so each floor has a
// family of its own, placed by the ends alone. A scan of all families finds the valleys, and each
// that could hold the minimum is descended.
#pragma once

#include <optional>

#include "core/slip/bearing.hpp"
#include "core/slip/descent.hpp"
#include "core/slip/pencil.hpp"
#include "core/slip/stations.hpp"

namespace qq::QQ_ISA {

// What is minimised: the factor, Bishop::ratio_at_failure, or 1 + the critical coefficient.
enum class Goal { factor, ratio_at_failure, critical_coefficient };

struct Valley {
  static constexpr int any_depth = -1;
  float value = no_value;
  Triple place{};         // left end, right end, depth
  int floor = any_depth;  // or the floor that its circles touch
  float step = 1;         // in stations, of the scan that found it
};

// Each use of these was tried against much denser searches of thousands of random grounds.
struct Effort {
  std::size_t depths;         // scanned for each pair of ends
  float settled;              // spread of the trials, over the value, that ends a descent
  int restarts;               // of a descent that ends near the best, while they gain
  float same_valley = 0.25f;  // stations between the left ends of circles that count as one
};

class Search {
 public:
  // The caller sets these, and calls `take` for each new ground.
  Goal goal = Goal::factor;
  Effort effort{};
  float kh = 0;
  slip::Mesh<float> mesh;
  std::optional<slip::Station> right_end;  // where every circle ends, if that is fixed

  void take(const slip::Ground& ground);
  // `kept`, a circle to the fixed right end, is placed anew among the new stations.
  void space_stations(std::span<const slip::Station> corners, std::span<double> spacing,
                      double growth, double widest, Valley* kept = nullptr);

  // The floors of the valleys that were descended, lowest first. Empty if nothing can slide.
  // Rounding can flatter a sliver of soil, so `check` may give each new best circle its true value
  // before others are passed over for it. `found` is a valley that has been descended already.
  using Check = std::function<float(Circle)>;
  std::span<const Valley> explore(const Check& check = {}, const Valley& found = {});
  // The lowest circle of the scan alone.
  Valley glance();
  // Descends from a circle, with a first step of so many stations.
  Valley refine(Valley from, float step);

  float value_of(const Valley& valley);
  Circle circle_of(const Valley& valley) const;

 private:
  using V = Vec<float>;
  static constexpr std::size_t width = lanes<float>;

  Pencil pencil_at(const float* left, const float* right) const;
  void apply_limits(Pencil& pencil) const;
  V lift_of(const Pencil& pencil, int floor, V depth) const;
  V evaluate(const Pencil& pencil, V lift, bool fine);
  Row evaluate(const Trials& trials, int floor, bool fine);
  void scan();
  void evaluate_packed(std::size_t sheets, std::size_t sheet);
  void scan_band(std::size_t stride, bool last);
  Valley descend(Valley from, float step, bool fine);
  std::array<Valley, 2> leave_floor(const Valley& valley);
  bool known(const Valley& valley) const;

  slip::Point origin_{};
  float bottom_ = 0;
  std::vector<slip::Station> stations_;
  std::array<std::vector<float>, 3> spots_;  // the x, y and along of the stations
  std::vector<Spot> hollows_;
  slip::Limits limits_;
  bool limited_ = false;
  Triple lower_{}, upper_{};        // of a valley's place
  std::vector<Spot> sunk_corners_;  // the surface, lowered by the least depth
  std::vector<Ledge> sunk_ledges_, ledges_;
  std::vector<std::span<const Ledge>> floors_;
  std::vector<bool> mixed_;  // of each floor
  std::vector<float> grid_, lefts_, rights_;
  std::vector<std::size_t> places_;
  std::vector<Valley> seeds_, valleys_;
  float least_ = no_value, guess_ = 1;
  Bishop<float> bishop_;
};

}  // namespace qq::QQ_ISA
