#include "core/filter/coefficient.hpp"

#include <vector>

namespace qq {

void acting_coefficients(const Run& run, const Formula& formula, const FilteredMotions& motions,
                         const WallSites& walls, bool paired, const ActingOutput& out) {
  constexpr std::size_t grain = 1 << 16;
  const std::size_t wall_count = walls.height.size();
  std::vector<double> level(wall_count), factor(wall_count);
  for_each_item(run, wall_count, grain, [&](std::size_t w) {
    level[w] = filter_level(formula, walls.height[w], walls.t_back[w], walls.t_under[w]);
    factor[w] = displacement_factor(formula, walls.allowable_cm[w]);
  });

  const std::size_t per_motion = paired ? 1 : wall_count;
  for_each_item(run, motions.peak.size(), grain / (per_motion + 1), [&](std::size_t m) {
    const double p = duration_factor(formula, motions.peak[m], motions.srss[m]);
    for (std::size_t j = 0; j < per_motion; ++j) {
      const std::size_t w = paired ? m : j, pair = m * per_motion + j;
      const double alpha_f = level[w] * motions.peak[m], alpha_c = p * alpha_f;
      out.kh[pair] = acting_coefficient(formula, factor[w], alpha_c);
      if (!out.b) continue;
      out.b[pair] = level[w];
      out.alpha_f[pair] = alpha_f;
      out.srss[pair] = level[w] * motions.srss[m];
      out.p[pair] = p;
      out.alpha_c[pair] = alpha_c;
    }
  });
}

}  // namespace qq
