// SPDX-License-Identifier: GPL-3.0-or-later
// The density of the channel output on a quadrature grid, folded onto y > 0.
#pragma once

#include "channel/fading_law.h"

namespace gr::mcla
{

struct output_point {
    double y;
    double log_right; ///< ln(weight p(+y | +1))
    double log_wrong; ///< ln(weight p(-y | +1))
};

/// Panels that resolve both the density and LLRs that change over `finest`.
inline std::vector<double> output_panels(const fading_law& law, double sigma, double finest)
{
    return refine_towards_zero(law.output_breaks(sigma), std::min({sigma, sigma * sigma, finest}));
}

inline std::vector<output_point> output_points(const fading_law& law, double sigma,
                                               const std::vector<node>& nodes)
{
    std::vector<output_point> points;
    points.reserve(nodes.size());
    for (const node& n : nodes)
        points.push_back({n.at, std::log(n.weight) + law.log_output_density(n.at, sigma),
                          std::log(n.weight) + law.log_output_density(-n.at, sigma)});
    return points;
}

/// Midpoints of equal cells, `cells` to a panel, in ascending order.
inline std::vector<node> cell_nodes(const std::vector<double>& breaks, int cells)
{
    std::vector<node> nodes;
    for (size_t i = 1; i < breaks.size(); ++i) {
        const double width = (breaks[i] - breaks[i - 1]) / cells;
        for (int j = 0; j < cells; ++j)
            nodes.push_back({breaks[i - 1] + (j + 0.5) * width, width});
    }
    return nodes;
}

} // namespace gr::mcla
