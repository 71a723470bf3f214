// How much silence a record needs after it, so that the ground's response does not wrap round.
#pragma once

#include "core/site/response.hpp"

namespace qq::site {

// Sets each job's `length`, and its `n_fft` where that is 0. `wraps` marks the jobs whose ground
// still rings at the end of their transform.
void choose_lengths(const Run& run, std::span<const Motion> records,
                    std::span<const Column> columns, const Settings& settings, std::span<Job> jobs,
                    bool* wraps);

}  // namespace qq::site
