// SPDX-License-Identifier: GPL-3.0-or-later
#include "tuner/blind_model.h"

#include <gnuradio/mcla/rates.h>

#include "channel/fading_law.h"

namespace gr::mcla
{
namespace
{

/// 1/sigma^2 in dB: quarter steps where alpha matters, and whole ones from 20 dB up.
double candidate_snr(int i) { return i < 128 ? -12 + i / 4.0 : i - 108; }

} // namespace

blind_model::blind_model(const fading& f)
{
    // Narrow bins resolve the dip at zero, and even ones the peak of a signal that hardly fades.
    for (int b = 0; b < bins; ++b)
        d_edges[b] = b < 12   ? 0.1 * std::pow(0.7, 12 - b)
                     : b < 52 ? 0.05 * (b - 10)
                              : 2.05 * std::pow(1.08, b - 51);
    for (int c = 0; c < candidates; ++c) {
        const double sigma = std::pow(10, -candidate_snr(c) / 20);
        const double rms = std::hypot(1, sigma);
        d_log_sigma[c] = std::log(sigma);
        d_log_alpha[c] = std::log(optimum_alpha(f, sigma) * rms);
        std::array<double, bins> probability{};
        double total = 0;
        for (int b = 0; b < bins; ++b) {
            const double low = b ? d_edges[b - 1] * rms : 0;
            const auto add = [&](double y, double weight) {
                probability[b] += weight * (std::exp(f.law().log_output_density(y, sigma)) +
                                            std::exp(f.law().log_output_density(-y, sigma)));
            };
            if (b == bins - 1)
                gauss_points<10>(low, 2 * low, add);
            else if (sigma < 0.05)
                gauss_points<10>(low, d_edges[b] * rms, add);
            else
                gauss_points<2>(low, d_edges[b] * rms, add);
            total += probability[b];
        }
        // The floor keeps a few stray samples from deciding the fit.
        for (int b = 0; b < bins; ++b)
            d_log_probability[b][c] = static_cast<float>(std::log(probability[b] / total + 1e-7));
    }
}

shape_fit blind_model::fit(const magnitude_histogram& counts, double rms) const
{
    using histogram = magnitude_histogram;
    std::array<float, candidates> likelihood{};
    int source = counts.first();
    size_t before_source = 0;
    double placed = 0;
    for (int b = 0; b < bins; ++b) {
        auto below = static_cast<double>(counts.total());
        if (b < bins - 1) {
            const double edge = std::clamp(d_edges[b] * rms, 1.2e-38, 3e38);
            const int last = histogram::bin_of(static_cast<float>(edge));
            for (; source < last; ++source)
                before_source += counts[source];
            const double low = histogram::edge(last);
            below = static_cast<double>(before_source) +
                    counts[last] * (edge - low) / (histogram::edge(last + 1) - low);
        }
        const auto count = static_cast<float>(below - placed);
        placed = below;
        for (int c = 0; c < candidates; ++c)
            likelihood[c] += count * d_log_probability[b][c];
    }
    const float peak = *std::max_element(likelihood.begin(), likelihood.end());
    double total = 0;
    double log_alpha = 0;
    double log_sigma = 0;
    for (int c = 0; c < candidates; ++c) {
        if (likelihood[c] < peak - 12)
            continue;
        const double weight = std::exp(likelihood[c] - peak);
        total += weight;
        log_alpha += weight * d_log_alpha[c];
        log_sigma += weight * d_log_sigma[c];
    }
    return {std::exp(log_alpha / total), std::exp(log_sigma / total)};
}

shape_fit blind_model::guess() const
{
    constexpr int at_4_db = 64;
    return {std::exp(d_log_alpha[at_4_db]), std::exp(d_log_sigma[at_4_db])};
}

} // namespace gr::mcla
