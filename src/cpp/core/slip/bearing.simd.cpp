// A gravity wall's bearing: the ground as a section, searched with every circle ending at the
// landward edge of the loaded strip.
#include <memory>

#include "core/slip/kernels.hpp"
#include "core/slip/search.hpp"

namespace qq::QQ_ISA {
namespace {

using LoadAt = std::function<StripLoad(double)>;

constexpr double far = 1e5;  // m; the ground is level beyond the mound
constexpr double kh_tolerance = 2e-5;
constexpr float ratio_tolerance = 3e-4f;

// Elevations are measured from the base. With no mound the ground is level.
void describe(const BearingGround& ground, slip::Section& section) {
  const double seabed = ground.has_mound ? std::min(ground.seabed - ground.base, 0.0) : 0;
  const double berm = ground.has_mound ? ground.berm : 0;
  const double slope = ground.has_mound ? ground.slope : 0;
  const std::size_t count = ground.layers.size();
  // The first foundation layer also lies against the face of a sunken mound, and so above it.
  const bool sunken =
      ground.has_mound && count > 1 && ground.layers[0].bottom < ground.base + seabed;
  section.layers.resize(count + sunken);
  for (std::size_t j = 0; j < section.layers.size(); ++j) {
    const std::size_t source = sunken ? (j == 0 ? 1 : j - 1) : j;
    slip::Soil& soil = section.layers[j];
    soil.unit_weight = ground.layers[source].unit_weight;
    soil.cohesion = ground.layers[source].cohesion;
    soil.tan_phi = ground.layers[source].tan_phi;
    if (j == 0 || source == 0) {
      const double foot = j == 0 ? seabed : ground.layers[0].bottom - ground.base;
      soil.top.assign({{-berm + slope * foot, foot}, {-berm, 0}});
    } else {
      soil.top.assign(1, {0, ground.layers[source - 1].bottom - ground.base});
    }
  }
  section.bottom = ground.layers.back().bottom - ground.base;
  section.loads.assign(1, {0, far, 1});
}

class Bearing {
 public:
  LeastFactor factor(const BearingGround& ground, StripLoad load) {
    if (!bears(load)) return {0, {}};
    take(ground, Goal::factor);
    const Valley worst = explore(load);
    return {worst.value, circle_of(worst)};
  }

  // The kh at which one circle fails bounds the answer from above. The circle is improved at that
  // kh, and so on in turn, until a search of all circles there finds none that has already failed.
  CriticalCircle critical(const BearingGround& ground, const LoadAt& load_at, double kh_limit) {
    if (!bears(load_at(0))) return {0, {}};
    take(ground, Goal::ratio_at_failure);
    double kh = std::min(0.15, kh_limit);
    while (!bears(load_at(kh))) kh = kh > kh_tolerance ? kh / 2 : 0;
    lay_out(load_at(kh), 2.5);
    Valley worst = search_.glance();
    if (worst.value < no_value) worst.value = search_.value_of(worst);
    if (worst.value == no_value) worst = explore(load_at(kh));

    Bracket failure{0, kh_limit};
    double stands = 0;
    for (int round = 0; round < 60; ++round) {
      failure = failure_of(worst, load_at, kh, failure.fails);
      if (failure.fails == 0) return {0, circle_of(worst)};
      kh = failure.stands;
      const StripLoad load = load_at(kh);
      apply(load);
      worst.value = failure.value < no_value ? failure.value : search_.value_of(worst);
      if (round < 3 && worst.value < no_value) {
        worst = search_.refine(worst, round == 0 ? 0.6f : 0.2f);
        if (worst.value < 1 - 10 * ratio_tolerance) continue;
      }
      const Valley followed = worst;
      const Circle circle = circle_of(followed);
      worst = explore(load, round < 3 ? followed : Valley{});
      if (worst.value > 1 - ratio_tolerance) {
        return earliest(ground, load_at,
                        {failure.fails, followed.value < worst.value ? circle : circle_of(worst)});
      }
      if (worst.value > 1 - 10 * ratio_tolerance) {
        // So near the root the circle hardly changes.
        failure = failure_of(worst, load_at, kh, kh);
        if (kh - failure.fails < 2e-3) {
          return earliest(ground, load_at, {failure.fails, circle_of(worst)});
        }
      }
      if (round >= 3) {
        // Where circles shrink with the strip each step is short, so the range is halved as well.
        const double middle = (stands + kh) / 2;
        worst = explore(load_at(middle));
        (worst.value <= 1 ? kh : stands) = middle;
        if (worst.value > 1) worst = explore(load);
      }
    }
    return {failure.fails, circle_of(worst)};
  }

 private:
  struct Bracket {
    double stands, fails;
    float value = no_value;  // of the circle at `stands`, if that is known
  };

  static bool bears(StripLoad load) { return load.width > 0 && load.vertical > 0; }

  void take(const BearingGround& ground, Goal goal) {
    describe(ground, section_);
    base_ = ground.base, rate_ = 3;
    ground_.cut(section_, section_.layers[0].top[0].x - far, far, {0, 0});
    ground_.mesh.under_wall = true;
    // Distances along the surface are taken from the toe, which keeps their digits near it.
    const double toe = ground_.surface[ground_.surface.size() - 2].along;
    for (slip::Station& corner : ground_.surface) corner.along -= toe;
    search_.take(ground_);
    search_.goal = goal;
    search_.effort = {.depths = 7, .settled = 2e-4f, .restarts = 0, .same_valley = 0.6f};
  }

  void apply(StripLoad load) {
    search_.mesh.strips.back().surcharge = float(load.vertical / load.width);
    search_.mesh.thrust = float(load.horizontal);
    search_.right_end = {load.width, 0, load.width};
  }

  // Places the stations at which circles come out: closest at the toe, and far enough to sea for
  // the deepest circle.
  void lay_out(StripLoad load, double coarseness, Valley* kept = nullptr) {
    apply(load);
    corners_.assign(ground_.surface.begin(), ground_.surface.end() - 1);
    const double reach = 3 * (load.width - ground_.bottom);
    corners_[0].x = corners_[1].x - reach;
    corners_[0].along = corners_[1].along - reach;
    spacing_.assign(corners_.size(), far);
    for (std::size_t k = 1; k + 1 < corners_.size(); ++k) {
      if (corners_[k].y == corners_[k + 1].y) continue;
      spacing_[k] = (corners_[k + 1].along - corners_[k].along) / 2;
    }
    spacing_.back() = 0.12 * coarseness * load.width;
    search_.space_stations(corners_, spacing_, 0.2 * coarseness, far, kept);
  }

  Valley explore(StripLoad load, Valley found = {}) {
    lay_out(load, 1, found.value < no_value ? &found : nullptr);
    valleys_ = search_.explore({}, found);
    return valleys_.empty() ? Valley{} : valleys_.front();
  }

  // Shaking narrows the strip, which can relieve a mound that barely stands by itself. So if any
  // valley of the last search is near failure at rest, lesser coefficients are searched too.
  CriticalCircle earliest(const BearingGround& ground, const LoadAt& load_at,
                          CriticalCircle found) {
    constexpr float slender = 1.06f;
    apply(load_at(0));
    const auto marginal = [&](const Valley& valley) {
      return valley.value < 1.2f && search_.value_of(valley) < slender;
    };
    if (std::ranges::none_of(valleys_, marginal)) return found;
    const double steps = std::clamp(std::ceil(found.kh / 0.01), 1.0, 12.0);
    for (double step = 0; step < steps; ++step) {
      const double kh = found.kh * step / steps;
      if (!bears(load_at(kh))) return critical(ground, load_at, kh);
      const Valley worst = explore(load_at(kh));
      if (step == 0 && worst.value <= 1) return {0, circle_of(worst)};
      if (worst.value < 1 - ratio_tolerance) return critical(ground, load_at, kh);
      if (worst.value > slender) break;
    }
    return found;
  }

  Circle circle_of(const Valley& valley) const {
    if (valley.value == no_value) return {};
    Circle circle = search_.circle_of(valley);
    circle.y += base_;
    return circle;
  }

  // Brackets the kh in [0, limit] at which one circle fails, starting from `kh`, where it
  // has its value: by secants on action over resistance, which is nearly straight, and by halving
  // where they stray.
  Bracket failure_of(const Valley& valley, const LoadAt& load_at, double kh, double limit) {
    Bracket bracket{-1, 2 * limit + 1};  // each end lies outside the range until it is found
    double last_kh = 0, last_excess = 0;
    for (int step = 0; step < 60; ++step) {
      const StripLoad load = load_at(kh);
      double excess = no_value;
      if (bears(load)) {
        apply(load);
        const float value = step == 0 ? valley.value : search_.value_of(valley);
        excess = 1 / double(value) - 1;
        if (std::abs(excess) < 0.3 * ratio_tolerance) return {kh, kh, value};
      }
      (excess < 0 ? bracket.stands : bracket.fails) = kh;
      if (bracket.fails == 0 || bracket.stands == limit) return {kh, kh};
      if (bracket.fails - bracket.stands < kh_tolerance) break;
      const double rate = step == 0 ? rate_ : (excess - last_excess) / (kh - last_kh);
      if (rate > 0.5 && rate < 100) rate_ = rate;
      const double next = std::clamp(kh - excess / rate, 0.0, limit);
      last_kh = kh;
      last_excess = excess;
      if (next > bracket.stands && next < bracket.fails && (step < 6 || step % 2 == 0)) {
        kh = next;
      } else {
        kh = bracket.stands < 0 ? 0 : std::min((bracket.stands + bracket.fails) / 2, limit);
      }
    }
    return {std::max(bracket.stands, 0.0), std::min(bracket.fails, limit)};
  }

  slip::Section section_;
  slip::Ground ground_;
  double base_ = 0;
  double rate_ = 0;  // at which action over resistance last grew with kh
  std::vector<slip::Station> corners_;
  std::vector<double> spacing_;
  Search search_;
  std::span<const Valley> valleys_;  // of the last search
};

Bearing& scratch() {
  thread_local const auto bearing = std::make_unique<Bearing>();
  return *bearing;
}

}  // namespace

LeastFactor bearing_factor(const BearingGround& ground, StripLoad load) {
  return scratch().factor(ground, load);
}

CriticalCircle bearing_critical(const BearingGround& ground, const LoadAt& load_at,
                                double kh_limit) {
  return scratch().critical(ground, load_at, kh_limit);
}

}  // namespace qq::QQ_ISA
