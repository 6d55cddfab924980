// SPDX-License-Identifier: GPL-3.0-or-later
// One linear program of code design: the best small change to a profile that converges.
#pragma once

#include <gnuradio/mcla/ensemble.h>

#include <vector>

namespace gr::mcla
{

/// One iteration of density evolution, as a function of the profile: with edge fractions changed
/// by x, it would lower the messages' entropy (1 - sum of x[d] harm[d]) times as much as it did.
struct iteration_sample {
    std::vector<double> harm; ///< for each candidate degree
    double weight;            ///< the number of iterations that it stands for
};

struct step_bounds {
    double radius;     ///< the most that any fraction may change
    double iterations; ///< the budget
    double most_lambda_2;
    double most_nodes_per_edge; ///< which caps the rate
};

/// `lambda` has an entry for each candidate degree, and zero for those not in use. Returns the
/// profile of the highest rate within the budget, or else the one nearest to the budget.
degree_profile design_step(const degree_profile& lambda,
                           const std::vector<iteration_sample>& samples, const step_bounds& bounds);

} // namespace gr::mcla
