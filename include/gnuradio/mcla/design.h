// SPDX-License-Identifier: GPL-3.0-or-later
// Designs variable-degree profiles for optimum linear LLRs. A request that cannot be met throws,
// and names the limit that prevents it.
#pragma once

#include <gnuradio/mcla/ensemble.h>
#include <gnuradio/mcla/fading.h>

#include <functional>

namespace gr::mcla
{

struct design_limits {
    int check_degree = 9;
    int max_degree = 30; ///< of the variable nodes
    int max_iterations = 300;
};

/// The ensemble converges at `sigma` under evolve(), with `alpha` and within the limits.
struct design_result {
    ensemble profile;
    double sigma;
    double alpha;
};

/// Called after each round with the rate and sigma reached. It may throw to cancel.
using design_progress = std::function<void(double rate, double sigma)>;

/// Maximises the rate.
MCLA_API design_result design_for_sigma(const fading& f, double sigma,
                                        const design_limits& limits = {},
                                        const design_progress& progress = {});

/// Maximises the threshold.
MCLA_API design_result design_for_rate(const fading& f, double rate,
                                       const design_limits& limits = {},
                                       const design_progress& progress = {});

} // namespace gr::mcla
