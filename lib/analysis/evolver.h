// SPDX-License-Identifier: GPL-3.0-or-later
// Iterates density evolution.
#pragma once

#include "analysis/node_densities.h"

#include <functional>

namespace gr::mcla
{

class evolver
{
public:
    /// Sees each iteration's messages into the checks, and out of them.
    using observer = std::function<void(int iteration, const masses& in, const masses& out)>;

    explicit evolver(int bits) : grid(bits), variables(grid), d_checks(grid) {}

    evolution run(const degree_profile& lambda, const degree_profile& rho, const masses& channel,
                  const evolution_settings& settings, const observer& observe = {});

    const llr_grid grid;
    variable_densities variables;

private:
    check_densities d_checks;
};

} // namespace gr::mcla
