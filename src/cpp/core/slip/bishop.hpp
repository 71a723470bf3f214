// The simplified method of Bishop (1955), for one circle in each lane. The modified method of
// Fellenius differs only in its slices, whose resistance does not depend on F.
//
// An arc is cut wherever it passes from one cell into another. The driving moment of each piece is
// exact. Its resistance is summed over slices that stand at Gauss points, so a few slices give what
// hundreds of equal ones do.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/slip/ground.hpp"
#include "core/slip/reciprocal.hpp"

namespace qq::QQ_ISA {

struct GaussPoint {
  double place, weight;
};
inline constexpr GaussPoint gauss3[] = {
    {-0.7745966692414834, 5. / 9}, {0, 8. / 9}, {0.7745966692414834, 5. / 9}};
inline constexpr GaussPoint gauss8[] = {
    {-0.9602898564975363, 0.1012285362903763}, {-0.7966664774136267, 0.2223810344533745},
    {-0.5255324099163290, 0.3137066458778873}, {-0.1834346424956498, 0.3626837833783620},
    {0.1834346424956498, 0.3626837833783620},  {0.5255324099163290, 0.3137066458778873},
    {0.7966664774136267, 0.2223810344533745},  {0.9602898564975363, 0.1012285362903763}};

// Arcs that run under the ground from one point of the surface to another. Measuring from an end,
// and not from the centre, keeps the digits of a nearly flat arc.
template <class T>
struct Arcs {
  Vec<T> x, y;                // the right end
  Vec<T> left_x, left_y;      // from the right end
  Vec<T> centre_x, centre_y;  // from the right end
  Vec<T> from, to;            // distances along the surface to the two ends
};

template <class T>
class Bishop {
 public:
  using V = Vec<T>;
  static constexpr T never = std::numeric_limits<T>::infinity();

  // Cuts arcs into slices: one set of Gauss points to a piece, or as many sets as give `slices`.
  template <const auto& points>
  void cut(const slip::Mesh<T>& mesh, const Arcs<T>& arcs, bool seismic, int slices = 0) {
    arcs_ = arcs;
    seismic_ = seismic;
    one_way_ = mesh.under_wall;
    fellenius_ = mesh.method == slip::Method::modified_fellenius;
    count_ = 0;
    weight_moment_ = inertia_moment_ = V{};
    pole_[0] = pole_[1] = splat(least_factor);
    const V cx = arcs.centre_x, cy = arcs.centre_y;
    radius_ = root(cx * cx + cy * cy);
    const V chord = root(arcs.left_x * arcs.left_x + arcs.left_y * arcs.left_y);
    speck_ = (single ? T(3e-7) : T(1e-11)) * (chord + vabs(arcs.x) + vabs(arcs.y));
    if constexpr (!single) sets_per_metre_ = T(slices) / T(std::size(points)) / chord;
    const Place lowest{cx, -cx * cx * reciprocal(radius_ + cy)};

    Place start{arcs.left_x, arcs.left_y};
    for (const slip::Strip<T>& strip : mesh.strips) {
      const V edge = strip.right - arcs.x;
      if (!any(edge > arcs.left_x)) continue;
      const Place end = clamp({edge, height_at(edge)}, start, Place{});
      // Going down the strip, [left, right] is the part of the arc below the top of the cell.
      Place left = start, right = end;
      for (std::size_t i = strip.first; any(left.x < right.x); ++i) {
        Place low_left = clamp(lowest, left, right), low_right = low_left;
        if (i + 1 < strip.last) dip(mesh.cells[i + 1], strip, left, right, low_left, low_right);
        if (any(left.x < low_left.x)) add_piece<points>(mesh.cells[i], strip, left, low_left);
        if (any(low_right.x < right.x)) add_piece<points>(mesh.cells[i], strip, low_right, right);
        left = low_left;
        right = low_right;
      }
      if (!any(edge < 0)) break;
      start = end;
    }
    for (const slip::WetFace<T>& face : mesh.wet_faces) add_water_thrust(face);
    weight_moment_ += mesh.thrust * (arcs.y + cy);
    if (!mesh.line_loads.empty()) add_line_loads(mesh.line_loads);
  }

  // The factor of safety, or `never` where nothing drives. `guess` only saves steps.
  V factor(V kh, T guess) const {
    const V way = downhill(), inertia = kh * inertia_moment_;
    const V driving = way * weight_moment_ + inertia;
    const V factor = solve(way, driving, guess);
    if (one_way_ || !seismic_) return factor;
    // Under nearly level ground an earthquake drives the mass almost as hard the other way.
    const V uphill = inertia - way * weight_moment_;
    const auto rivals = uphill > T(0.7) * driving;
    return any(rivals) ? vmin(factor, solve(-way, rivals ? uphill : V{}, guess)) : factor;
  }

  // Resistance at F = 1 over action, with no earthquake. It is on the same side of 1 as the factor,
  // and needs no iteration.
  V ratio_at_failure() const {
    const V way = downhill(), driving = way * weight_moment_, pole = pole_of(way);
    const V trial = vmax(pole, splat(T(1)));
    const V ratio = trial * sums(way, trial).value * radius_ * reciprocal(driving);
    return drives(driving) ? vmax(ratio, pole) : splat(never);
  }

  // The kh at which F = 1, and 0 for a mass that slides at rest.
  V critical_coefficient() const {
    V least = splat(never);
    for (const T sign : {T(1), T(-1)}) {
      const V way = splat(sign);
      const V spare = sums(way, splat(T(1))).value * radius_ - way * weight_moment_;
      const V kh = vmax(spare * reciprocal(inertia_moment_), V{});
      least = ((pole_of(way) < 1) & (inertia_moment_ > 0)) ? vmin(kh, least) : least;
    }
    return least;
  }

 private:
  static constexpr bool single = std::is_same_v<T, float>;
  static constexpr T least_factor = T(1e-6), tiny = T(1e-18);

  struct Place {
    V x, y;
  };
  // A slice resists with strength / (1 + tilt / F) when the mass slides towards -x.
  struct Slice {
    V strength;  // (c + effective stress * tan phi) * length of the base
    V tilt;      // tan alpha * tan phi
  };
  struct Sums {
    V value, fall;
  };

  QQ_INLINE static Place clamp(Place p, Place low, Place high) {
    const V y = p.x >= high.x ? high.y : p.y;
    return {vclamp(p.x, low.x, high.x), p.x <= low.x ? low.y : y};
  }

  QQ_INLINE V height_at(V x) const {
    const V cy = arcs_.centre_y, power = x * (2 * arcs_.centre_x - x);
    return -power * reciprocal(cy + root(cy * cy + power) + tiny);
  }

  // Where the part [left, right] of an arc dips below the top of `cell`, gives the ends of the dip.
  QQ_INLINE void dip(const slip::Cell<T>& cell, const slip::Strip<T>& strip, Place left,
                     Place right, Place& from, Place& to) const {
    const T slope = cell.top_slope, a = 1 + slope * slope, per_a = 1 / a;
    const V cy = arcs_.centre_y, level = cell.top - arcs_.y + slope * (arcs_.x - strip.left);
    const V b = arcs_.centre_x + slope * (cy - level);
    const V half = root(b * b - a * level * (level - 2 * cy));
    Place p{(b - half) * per_a, {}}, q{(b + half) * per_a, {}};
    p.y = level + slope * p.x;
    q.y = level + slope * q.x;
    // A crossing with the upper half of the circle leaves that end of the arc below the line.
    p = clamp({p.y > cy ? left.x : p.x, p.y}, left, right);
    q = clamp({q.y > cy ? right.x : q.x, q.y}, left, right);
    const auto dips = p.x < q.x;
    from = {dips ? p.x : from.x, dips ? p.y : from.y};
    to = {dips ? q.x : to.x, dips ? q.y : to.y};
  }

  template <const auto& points>
  QQ_INLINE void add_piece(const slip::Cell<T>& cell, const slip::Strip<T>& strip, Place p,
                           Place q) {
    const V dx = q.x - p.x, dy = dx > 0 ? q.y - p.y : V{};
    const V mid_x = p.x + T(0.5) * dx, mid_y = p.y + T(0.5) * dy;
    const V arm = mid_x - arcs_.centre_x, drop = arcs_.centre_y - mid_y;
    const V x = mid_x + (arcs_.x - strip.left);
    const V depth = (cell.top - arcs_.y) + cell.top_slope * x - mid_y;
    const V deepening = cell.top_slope * dx - dy;

    // The soil above the chord, then the circular segment, whose first moment is chord^3 / 12.
    const V segment = cell.unit_weight * (dx * dx + dy * dy), twelfth = dx * T(1. / 12);
    const V total = cell.total + strip.surcharge + cell.total_slope * x + cell.unit_weight * depth;
    const V growth = cell.total_slope * dx + cell.unit_weight * deepening;
    weight_moment_ += dx * (total * arm + growth * twelfth) + segment * dy * T(1. / 12);
    if (seismic_) {
      const V above = (cell.soil + cell.soil_slope * x) * (arcs_.y + arcs_.centre_y) -
                      (cell.moment + x * (cell.moment_slope + x * cell.moment_curve));
      const V own = cell.unit_weight * depth * (drop - T(0.5) * depth);
      const V curve =
          cell.moment_curve * dx * dx + cell.unit_weight * deepening * (dy + T(0.5) * deepening);
      inertia_moment_ += dx * (above + own) + (segment - curve) * twelfth;
    }

    // A point of the piece is placed by t = tan(beta / 2), beta being its angle from the middle.
    const V square = arm * arm + drop * drop + tiny, per_distance = reciprocal_root(square);
    const V sine = arm * per_distance, cosine = drop * per_distance;
    const V reach = radius_ + square * per_distance;
    const V length = vmax(dx * cosine + dy * sine, V{});
    const V t_end = T(0.5) * length * reciprocal(reach);
    if (cell.tan_phi == 0 && single) {
      // Nothing varies along the piece: only its length is needed, 4 R atan(t_end).
      const V t2 = t_end * t_end;
      const V ratio = (945 + t2 * (735 + 64 * t2)) * reciprocal(945 + t2 * (1050 + 225 * t2));
      *room_for(1) = {4 * cell.cohesion * radius_ * t_end * ratio, V{}};
      return;
    }

    const T per_y = cell.effective_weight * cell.tan_phi;
    const T per_x = cell.effective_slope * cell.tan_phi + per_y * cell.top_slope;
    const V friction =
        cell.tan_phi * (cell.effective + strip.surcharge + cell.effective_slope * x) +
        per_y * depth;
    const V along = 2 * radius_ * (per_x * cosine - per_y * sine);
    const V below = reach * (per_x * sine + per_y * cosine);
    const auto strength_at = [&](V t, V scale, V normal_share) {
      const V grip = friction + scale * (along * t + below * (t_end * t_end - t * t));
      return cell.cohesion + vmax(grip, V{}) * normal_share;
    };
    if (fellenius_) [[unlikely]] {
      // c l + W' cos(alpha) tan(phi), where W' = effective stress * l cos(alpha).
      V sum{};
      for_each_set<points>(length, t_end, [&](V middle, V half) {
        for (const GaussPoint point : points) {
          const V t = middle + half * T(point.place), scale = reciprocal(1 + t * t);
          const V cos_alpha = (cosine * (1 - t * t) - 2 * sine * t) * scale;
          sum += strength_at(t, scale, cos_alpha * cos_alpha) * (half * T(point.weight)) * scale;
        }
      });
      *room_for(1) = {2 * radius_ * sum, V{}};
      return;
    }

    const V tan_phi = length > speck_ ? splat(cell.tan_phi) : V{};
    const V least_drop = T(1e-6) * radius_;
    const auto tilt_at = [&](Place end) {
      return tan_phi * (end.x - arcs_.centre_x) *
             reciprocal(vmax(arcs_.centre_y - end.y, least_drop));
    };
    pole_[0] = vmax(pole_[0], -tilt_at(p));
    if (!one_way_) pole_[1] = vmax(pole_[1], tilt_at(q));

    const V rise = tan_phi * sine, turn = 2 * tan_phi * cosine;
    for_each_set<points>(length, t_end, [&](V middle, V half) {
      Slice* slice = room_for(std::size(points));
      const V base = 2 * radius_ * half;
#pragma GCC unroll 8
      for (const GaussPoint point : points) {
        const V t = middle + half * T(point.place), t2 = t * t, scale = rough_reciprocal(1 + t2);
        const V run = vmax(cosine * (1 - t2) - 2 * sine * t, splat(T(1e-6)));
        *slice++ = {strength_at(t, scale, splat(T(1))) * (base * T(point.weight)) * scale,
                    (rise * (1 - t2) + turn * t) * rough_reciprocal(run)};
      }
    });
  }

  // Calls `add_set(middle, half)` with the span in t of each set of Gauss points of a piece.
  template <const auto& points, class Add>
  QQ_INLINE void for_each_set(V length, V t_end, const Add& add_set) {
    if constexpr (single) {
      add_set(V{}, t_end);
    } else {
      // Lanes that need fewer sets add zeros, so no circle depends on its neighbours.
      const V wanted = length * sets_per_metre_;
      V sets = splat(T(1));
      while (any(sets < wanted)) sets = sets < wanted ? sets + 1 : sets;
      const V half = t_end / sets;
      for (T k = 0; any(k < sets); ++k) {
        add_set(k < sets ? (2 * k + 1) * half - t_end : V{}, k < sets ? half : V{});
      }
    }
  }

  QQ_INLINE Slice* room_for(std::size_t more) {
    if (count_ + more > slices_.size()) [[unlikely]]
      slices_.resize(2 * (count_ + more));
    count_ += more;
    return &slices_[count_ - more];
  }

  void add_water_thrust(const slip::WetFace<T>& face) {
    const auto share = [&](V along) {
      return vclamp((along - face.start) * (1 / (face.end - face.start)), V{}, splat(T(1)));
    };
    const V from = share(arcs_.from), part = share(arcs_.to) - from, middle = from + T(0.5) * part;
    const V pressure = face.pressure + face.pressure_rise * middle;
    // On a sliver the thrust all but cancels the water's weight, so it must use the same chord.
    const auto within = (arcs_.from >= face.start) & (arcs_.to <= face.end);
    const V rise = within ? -arcs_.left_y : face.rise * part;
    const V arm =
        arcs_.centre_y + (within ? T(0.5) * rise : arcs_.y - (face.y + face.rise * middle));
    weight_moment_ -= rise * (pressure * arm - face.pressure_rise * part * rise * T(1. / 12));
  }

  // A load acts on the mass that it stands on or lies in, or is within a millimetre of.
  void add_line_loads(std::span<const slip::LineLoad<T>> loads) {
    const V cx = arcs_.centre_x, cy = arcs_.centre_y;
    MaskOf<V> unsure{};
    for (const slip::LineLoad<T>& load : loads) {
      const V x = load.x - arcs_.x, y = load.y - arcs_.y, low = vmin(y, cy);
      const V inside = (x * (2 * cx - x) + low * (2 * cy - low)) * reciprocal(2 * radius_);
      const V margin = vmin(vmin(x - arcs_.left_x, -x), inside) + T(1e-3);
      weight_moment_ -= margin >= 0 ? load.force * (cy - y) : V{};
      unsure |= vabs(margin) < 2 * speck_;
    }
    // The search passes over a circle that double precision might put on the load's other side.
    if constexpr (single) {
      weight_moment_ = unsure ? V{} : weight_moment_;
      inertia_moment_ = unsure ? V{} : inertia_moment_;
    }
  }

  // 1 where the mass slides towards -x, else -1.
  V downhill() const {
    const V one = splat(T(1));
    return one_way_ ? one : weight_moment_ < 0 ? -one : one;
  }

  // The least F at which Bishop's denominator is nowhere negative.
  V pole_of(V way) const { return way > 0 ? pole_[0] : pole_[1]; }

  // A moment below that of a speck of soil is the rounding error of a balanced mass.
  MaskOf<V> drives(V moment) const { return moment > 20 * speck_ * arcs_.left_x * arcs_.left_x; }

  // The sum of strength / (F + tilt), which equals the driving force at the root, and minus its
  // derivative.
  QQ_INLINE Sums sums(V way, V factor) const {
    Sums sum{};
    for (const Slice& slice : std::span(slices_.data(), count_)) {
      const V per = rough_reciprocal(vmax(factor + way * slice.tilt, splat(least_factor)));
      const V share = slice.strength * per;
      sum.value += share;
      sum.fall += share * per;
    }
    return sum;
  }

  // Newton's method on the reciprocal of the sum. That is concave and nearly straight, so the steps
  // close on the root from below. With no root above the pole the factor is the pole itself, which
  // is where the root goes as slices get thinner.
  V solve(V way, V moment, T guess) const {
    constexpr T tolerance = single ? T(1e-2) : T(1e-8);
    const V pole = pole_of(way), per_force = radius_ * reciprocal(moment);
    V factor = vmax(splat(guess), T(1.1) * pole);
    auto open = drives(moment);
    for (int step = 0; step < 60 && any(open); ++step) {
      const auto [value, fall] = sums(way, factor);
      const V excess = value * per_force - 1;
      const V next = value > 0 ? vmax(factor + excess * value * reciprocal(fall), pole) : pole;
      const auto moves = (vabs(excess) > tolerance) & (next != factor);
      factor = open ? next : factor;
      open &= moves;
    }
    return drives(moment) ? (factor > least_factor ? factor : V{}) : splat(never);
  }

  Arcs<T> arcs_;
  V radius_, speck_, sets_per_metre_;
  V weight_moment_;   // about the centre, positive where it drives towards -x
  V inertia_moment_;  // at kh = 1
  V pole_[2];         // sliding towards -x, and towards +x
  bool seismic_, one_way_, fellenius_;
  std::vector<Slice> slices_;
  std::size_t count_;
};

}  // namespace qq::QQ_ISA
