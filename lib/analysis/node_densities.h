// SPDX-License-Identifier: GPL-3.0-or-later
// What the two kinds of node do to quantised densities (Chung, Forney, Richardson and Urbanke,
// 2001). Each offers prepare(), which readies a density for reuse, and combine().
#pragma once

#include "analysis/llr_grid.h"

#include <fftw3.h>

#include <complex>

namespace gr::mcla
{

/// The density of a + b, saturating at the ends of the grid. It uses doubles, because rounding in
/// GNU Radio's single-precision FFT is as large as the target error rate.
class variable_densities
{
public:
    using prepared = std::vector<std::complex<double>>;

    explicit variable_densities(const llr_grid& grid);
    prepared prepare(const masses& p);
    masses combine(const prepared& a, const prepared& b);

private:
    using plan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan)>;

    llr_grid d_grid;
    std::vector<double> d_values;
    prepared d_spectrum;
    plan d_forward, d_backward;
};

/// The density of a box-plus b, rounded to the grid. The result falls short of the smaller input
/// by at most ln 2, so running sums replace the table of all pairs without changing the outcome.
class check_densities
{
public:
    /// The sum and the difference of the masses at +x and -x. Signs multiply, and so do these.
    struct folded {
        double sum = 0;
        double difference = 0;
    };
    using prepared = std::vector<folded>; ///< entry i covers the magnitudes from i up

    explicit check_densities(const llr_grid& grid);
    prepared prepare(const masses& p) const;
    masses combine(const prepared& a, const prepared& b) const;

private:
    llr_grid d_grid;
    /// For magnitude i, the first j >= i at which i box-plus j reaches i, i - 1, i - 2 and so on.
    std::vector<std::vector<int>> d_reach;
};

/// Calls visit(degree, density of degree - 1 inputs combined) for ascending degrees above 1.
template <class Node, class Degrees, class Visit>
void for_each_degree(Node& node, const masses& input, const Degrees& degrees, Visit visit)
{
    std::vector<masses> powers{input}; // of 1, 2, 4, ... inputs
    std::vector<typename Node::prepared> ready;
    const auto prepared_power = [&](size_t bit) -> const typename Node::prepared& {
        while (ready.size() <= bit)
            ready.push_back(node.prepare(powers[ready.size()]));
        return ready[bit];
    };
    masses current;
    int inputs = 0;
    for (const auto& entry : degrees) {
        const int more = entry.first - 1 - inputs;
        for (size_t bit = 0; more >> bit; ++bit) {
            if (powers.size() == bit)
                powers.push_back(node.combine(prepared_power(bit - 1), prepared_power(bit - 1)));
            if (more >> bit & 1)
                current = current.empty()
                              ? powers[bit]
                              : node.combine(node.prepare(current), prepared_power(bit));
        }
        inputs += more;
        visit(entry, current);
    }
}

} // namespace gr::mcla
