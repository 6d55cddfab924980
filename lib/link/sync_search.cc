// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/sync_search.h"

#include <volk/volk.h>

#include <algorithm>

namespace gr::mcla
{
namespace
{

constexpr size_t sync_length = link_format::sync_length;

/// Noise reaches this score once in 1e9 tries.
constexpr float threshold = 20;

size_t decimation(int sps)
{
    int step = sps / 2;
    while (sps % step != 0)
        --step;
    return step;
}

} // namespace

sync_search::sync_search(const link_format& format, int sps, double max_offset)
    : d_step(decimation(sps)), d_per_symbol(sps / d_step), d_size(4 * sync_length * d_per_symbol),
      d_starts(3 * sync_length * d_per_symbol), d_bin_step(2),
      d_last_bin(d_bin_step *
                 static_cast<int>(std::ceil(max_offset * 4 * sync_length / d_bin_step))),
      d_forward(static_cast<int>(d_size)), d_backward(static_cast<int>(d_size)),
      d_energy(d_size + d_per_symbol), d_weights(d_starts), d_scores(d_starts)
{
    std::fill_n(d_forward.get_inbuf(), d_size, 0);
    for (size_t i = 0; i < sync_length; ++i)
        d_forward.get_inbuf()[i * d_per_symbol] =
            format.sync_symbol(i) / static_cast<float>(d_size);
    d_forward.execute();
    for (int turn = 0; turn < 2; ++turn)
        d_sync_spectrum.insert(d_sync_spectrum.end(), d_forward.get_outbuf(),
                               d_forward.get_outbuf() + d_size);
}

std::optional<sync_peak> sync_search::find(const symbol* samples)
{
    for (size_t i = 0; i < d_size; ++i) {
        d_forward.get_inbuf()[i] = samples[i * d_step];
        d_energy[i + d_per_symbol] = d_energy[i] + std::norm(samples[i * d_step]);
    }
    // Next to a loud stretch, the FFT's rounding would pass for a signal in a silent one.
    const double floor = 1e-7 * d_energy.back() + 1e-30;
    for (size_t i = 0; i < d_starts; ++i)
        d_weights[i] = static_cast<float>(
            1 / (d_energy[i + sync_length * d_per_symbol] - d_energy[i] + floor));
    d_forward.execute();

    std::optional<sync_peak> best;
    float best_score = threshold;
    for (int bin = -d_last_bin; bin <= d_last_bin; bin += d_bin_step) {
        volk_32fc_x2_multiply_conjugate_32fc(d_backward.get_inbuf(), d_forward.get_outbuf(),
                                             &d_sync_spectrum[(d_size - bin) % d_size], d_size);
        d_backward.execute();
        volk_32fc_magnitude_squared_32f(d_scores.data(), d_backward.get_outbuf(), d_starts);
        volk_32f_x2_multiply_32f(d_scores.data(), d_scores.data(), d_weights.data(), d_starts);
        uint32_t peak = 0;
        volk_32f_index_max_32u(&peak, d_scores.data(), d_starts);
        if (d_scores[peak] > best_score) {
            best_score = d_scores[peak];
            best = {peak * d_step, bin / (4.0 * sync_length)};
        }
    }
    return best;
}

} // namespace gr::mcla
