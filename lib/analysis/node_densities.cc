// SPDX-License-Identifier: GPL-3.0-or-later
#include "analysis/node_densities.h"

#include "channel/quadrature.h"

#include <numeric>

namespace gr::mcla
{
namespace
{

fftw_complex* as_fftw(variable_densities::prepared& spectrum)
{
    return reinterpret_cast<fftw_complex*>(spectrum.data());
}

} // namespace

variable_densities::variable_densities(const llr_grid& grid)
    : d_grid(grid), d_values(2 * (static_cast<size_t>(grid.size) + 1)), d_spectrum(grid.size + 2),
      d_forward(nullptr, fftw_destroy_plan), d_backward(nullptr, fftw_destroy_plan)
{
    fftw_make_planner_thread_safe();
    const auto n = static_cast<int>(d_values.size());
    d_forward.reset(fftw_plan_dft_r2c_1d(n, d_values.data(), as_fftw(d_spectrum), FFTW_ESTIMATE));
    d_backward.reset(fftw_plan_dft_c2r_1d(n, as_fftw(d_spectrum), d_values.data(), FFTW_ESTIMATE));
}

variable_densities::prepared variable_densities::prepare(const masses& p)
{
    std::fill(std::copy(p.begin(), p.end(), d_values.begin()), d_values.end(), 0);
    fftw_execute(d_forward.get());
    return d_spectrum;
}

masses variable_densities::combine(const prepared& a, const prepared& b)
{
    // Dividing by the total mass keeps rounding errors from growing with each iteration.
    const double scale = 1 / (static_cast<double>(d_values.size()) * a[0].real() * b[0].real());
    for (size_t i = 0; i < a.size(); ++i)
        d_spectrum[i] = {scale * (a[i].real() * b[i].real() - a[i].imag() * b[i].imag()),
                         scale * (a[i].real() * b[i].imag() + a[i].imag() * b[i].real())};
    fftw_execute(d_backward.get());
    const auto first = d_values.begin() + d_grid.half;
    masses p(first, first + d_grid.size);
    p.front() += std::reduce(d_values.begin(), first);
    p.back() += std::reduce(first + d_grid.size, d_values.end());
    return p;
}

check_densities::check_densities(const llr_grid& grid) : d_grid(grid), d_reach(grid.half + 1)
{
    std::vector<double> correction(grid.size);
    for (int i = 0; i < grid.size; ++i)
        correction[i] = softplus(-i * grid.step) / grid.step;
    for (int i = 0; i <= grid.half; ++i) {
        const auto shortfall = [&](int j) {
            return static_cast<size_t>(std::lrint(correction[j - i] - correction[j + i]));
        };
        d_reach[i].assign(shortfall(i) + 1, grid.half + 1);
        size_t reached = d_reach[i].size();
        for (int j = i; j <= grid.half && reached > 0; ++j)
            for (const size_t now = shortfall(j); reached > now;)
                d_reach[i][--reached] = j;
    }
}

check_densities::prepared check_densities::prepare(const masses& p) const
{
    prepared tails(d_grid.half + 2);
    for (int i = d_grid.half; i >= 0; --i) {
        const double plus = p[d_grid.half + i];
        const double minus = p[d_grid.half - i];
        tails[i] = {tails[i + 1].sum + (i ? plus + minus : plus),
                    tails[i + 1].difference + (plus - minus)};
    }
    return tails;
}

masses check_densities::combine(const prepared& a, const prepared& b) const
{
    prepared out(d_grid.half + 1);
    for (int i = 0; i <= d_grid.half; ++i) {
        const folded x{a[i].sum - a[i + 1].sum, a[i].difference - a[i + 1].difference};
        const folded y{b[i].sum - b[i + 1].sum, b[i].difference - b[i + 1].difference};
        folded counted;
        folded* target = &out[i] + 1;
        for (const int j : d_reach[i]) { // pairs in which either input is i and the other >= j
            const folded pairs{x.sum * b[j].sum + y.sum * a[j].sum,
                               x.difference * b[j].difference + y.difference * a[j].difference};
            --target;
            target->sum += pairs.sum - counted.sum;
            target->difference += pairs.difference - counted.difference;
            counted = pairs;
        }
        target->sum -= x.sum * y.sum; // the pair (i, i) was counted twice
        target->difference -= x.difference * y.difference;
    }
    masses p(d_grid.size);
    for (int i = 0; i <= d_grid.half; ++i) {
        p[d_grid.half + i] += (out[i].sum + out[i].difference) / 2;
        p[d_grid.half - i] += (out[i].sum - out[i].difference) / 2;
    }
    return p;
}

} // namespace gr::mcla
