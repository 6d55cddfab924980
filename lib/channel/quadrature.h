// SPDX-License-Identifier: GPL-3.0-or-later
// Composite Gauss-Legendre rules, kept as lists so that one set of densities serves many integrals.
#pragma once

#include <boost/math/quadrature/gauss.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::mcla
{

struct node {
    double at;
    double weight;
};

/// Calls visit(x, weight) for an even number of points on [a, b].
template <unsigned Points, class Visit>
void gauss_points(double a, double b, Visit visit)
{
    using rule = boost::math::quadrature::gauss<double, Points>;
    const double middle = (a + b) / 2;
    const double half = (b - a) / 2;
    for (size_t i = 0; i < Points / 2; ++i) {
        visit(middle - half * rule::abscissa()[i], half * rule::weights()[i]);
        visit(middle + half * rule::abscissa()[i], half * rule::weights()[i]);
    }
}

/// Adds 0, and points that double from `finest`, to ascending positive breaks.
inline std::vector<double> refine_towards_zero(std::vector<double> breaks, double finest)
{
    const double end = breaks.back();
    for (int doublings = 0; std::ldexp(finest, doublings) < end; ++doublings)
        breaks.push_back(std::ldexp(finest, doublings));
    breaks.push_back(0);
    std::sort(breaks.begin(), breaks.end());
    breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
    return breaks;
}

inline std::vector<node> panel_nodes(const std::vector<double>& breaks)
{
    std::vector<node> nodes;
    for (size_t i = 1; i < breaks.size(); ++i)
        gauss_points<10>(breaks[i - 1], breaks[i], [&](double x, double w) {
            nodes.push_back({x, w});
        });
    return nodes;
}

/// Accumulates ln(sum of e^x) without overflow or underflow.
class log_sum
{
public:
    void add(double x, double weight = 1)
    {
        if (x <= d_peak) {
            d_sum += weight * std::exp(x - d_peak);
        } else {
            d_sum = d_sum * std::exp(d_peak - x) + weight;
            d_peak = x;
        }
    }
    double value() const { return d_peak + std::log(d_sum); }

private:
    double d_peak = -1e300;
    double d_sum = 0;
};

/// ln(1 + e^x).
inline double softplus(double x) { return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x))); }

/// ln of the factor in front of a Gaussian density.
inline double log_gaussian_scale(double sigma) { return -std::log(sigma * std::sqrt(2 * M_PI)); }

} // namespace gr::mcla
