// SPDX-License-Identifier: GPL-3.0-or-later
#include "analysis/evolver.h"

namespace gr::mcla
{
namespace
{

/// The density out of a node whose degree is drawn from `profile`. A node of degree 1 has no
/// other inputs, and gives the LLR at index `alone`.
template <class Node>
masses mixture(Node& node, const masses& input, const degree_profile& profile, size_t alone)
{
    masses result(input.size());
    for_each_degree(node, input, profile, [&](const auto& entry, const masses& p) {
        const double fraction = entry.second;
        if (p.empty())
            result[alone] += fraction;
        for (size_t i = 0; i < p.size(); ++i)
            result[i] += fraction * p[i];
    });
    return result;
}

} // namespace

evolution evolver::run(const degree_profile& lambda, const degree_profile& rho,
                       const masses& channel, const evolution_settings& settings,
                       const observer& observe)
{
    limits::max_iterations(settings.max_iterations);
    in_range("target_error", settings.target_error, 1e-10, 0.1);
    const auto channel_spectrum = variables.prepare(channel);
    masses messages = channel;
    std::vector<double> errors{grid.error_rate(messages)};
    int iterations = 0;
    for (bool moving = true;
         moving && errors.back() > settings.target_error && iterations < settings.max_iterations;) {
        const masses checked = mixture(d_checks, messages, rho, grid.size - 1);
        if (observe)
            observe(iterations, messages, checked);
        const masses extrinsic = mixture(variables, checked, lambda, grid.half);
        masses next = variables.combine(variables.prepare(extrinsic), channel_spectrum);
        errors.push_back(std::max(grid.error_rate(next), 0.0));
        ++iterations;
        // At this pace the iterations that are allowed would change next to nothing.
        double change = 0;
        for (int i = 0; i < grid.size; ++i)
            change += std::abs(next[i] - messages[i]);
        moving = change * settings.max_iterations > 0.01 * errors.back();
        messages = std::move(next);
    }
    for (double& mass : messages)
        mass = std::max(mass, 0.0);
    const bool converged = errors.back() <= settings.target_error;
    return {converged, iterations, std::move(errors), grid.labelled(std::move(messages)), {}};
}

} // namespace gr::mcla
