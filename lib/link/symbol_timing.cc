// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/symbol_timing.h"

#include <cmath>

namespace gr::mcla
{

using phasor = std::complex<double>;

symbol symbol_timing::at(const symbol* samples, double time) const
{
    const double whole = std::floor(time);
    return d_interpolator.interpolate(samples + static_cast<long>(whole) - 3,
                                      static_cast<float>(time - whole));
}

symbol_clock symbol_timing::estimate(const symbol* samples, size_t symbols) const
{
    // At two samples a symbol the line would alias, so the power is also taken between samples.
    const int phases = d_sps == 2 ? 4 : d_sps;
    constexpr size_t block = 256;
    std::vector<phasor> lines(symbols / block);
    for (int phase = 0; phase < phases; ++phase) {
        const phasor turn = std::polar(1.0, -2 * M_PI * phase / phases);
        const bool between = phases != d_sps && phase % 2;
        const symbol* next = samples + phase * d_sps / phases;
        for (phasor& line : lines) {
            float power = 0;
            for (size_t i = 0; i < block; ++i, next += d_sps)
                power += std::norm(between ? at(next, 0.5) : *next);
            line += turn * static_cast<double>(power);
        }
    }

    phasor best = 0;
    double best_drift = 0;
    const auto consider = [&](double drift) {
        const phasor step = std::polar(1.0, 2 * M_PI * drift * block);
        phasor turn = std::polar(1.0, M_PI * drift * block);
        phasor sum = 0;
        for (const phasor& line : lines) {
            sum += line * turn;
            turn *= step;
        }
        if (std::norm(sum) > std::norm(best)) {
            best = sum;
            best_drift = drift;
        }
    };
    double step = std::min(0.25 / static_cast<double>(symbols), largest_clock_error / 2);
    const auto reach = static_cast<int>(largest_clock_error / step);
    for (int i = -reach; i <= reach; ++i)
        consider(i * step);
    for (int halving = 0; halving < 5; ++halving) {
        step /= 2;
        const double centre = best_drift;
        consider(std::max(centre - step, -largest_clock_error));
        consider(std::min(centre + step, largest_clock_error));
    }
    return {-std::arg(best) / (2 * M_PI) * d_sps, d_sps / (1 - best_drift)};
}

void symbol_timing::resample(const symbol* samples, const symbol_clock& clock,
                             std::vector<symbol>& out) const
{
    for (size_t i = 0; i < out.size(); ++i)
        out[i] = at(samples, clock.first + static_cast<double>(i) * clock.period);
}

} // namespace gr::mcla
