// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/carrier.h"

#include <algorithm>
#include <cmath>

namespace gr::mcla
{
namespace
{

using phasor = std::complex<double>;

constexpr size_t period = link_format::pilot_period;
constexpr size_t sync_cells = link_format::sync_length / period;

void remove_frequency(symbol* symbols, size_t count, double frequency)
{
    const phasor step = std::polar(1.0, -2 * M_PI * frequency);
    phasor turn = 1;
    for (size_t i = 0; i < count; ++i, turn *= step)
        symbols[i] *= symbol(turn);
}

symbol direction(symbol z)
{
    const float size = std::sqrt(std::norm(z));
    return size > 0 ? z / size : 0;
}

size_t padded_size(size_t cells)
{
    size_t size = 1;
    while (size < 8 * cells)
        size *= 2;
    return size;
}

/// Cell c is centred on symbol 32 c + 31, where the pilots are.
void gather(const link_format& format, const symbol* symbols, std::vector<symbol>& cells)
{
    std::fill(cells.begin(), cells.end(), 0);
    for (size_t i = 0; i < link_format::sync_length; ++i)
        cells[std::max(i + period / 2, period) / period - 1] += symbols[i] * format.sync_symbol(i);
    for (size_t p = 0; p < format.periods; ++p)
        cells[sync_cells + p] = symbols[link_format::pilot_place(p)] * format.pilot_symbol(p);
}

} // namespace

double sync_score(const link_format& format, const symbol* symbols, double frequency)
{
    std::vector<symbol> word(symbols, symbols + link_format::sync_length);
    remove_frequency(word.data(), word.size(), frequency);
    phasor sum = 0;
    double energy = 1e-300;
    for (size_t i = 0; i < word.size(); ++i) {
        sum += word[i] * format.sync_symbol(i);
        energy += std::norm(word[i]);
    }
    return std::norm(sum) / energy;
}

carrier_recovery::carrier_recovery(const link_format& format)
    : d_format(format), d_cells(sync_cells + format.periods),
      d_fft_size(padded_size(d_cells.size())), d_fft(static_cast<int>(d_fft_size))
{
}

double carrier_recovery::residual_frequency(const symbol* symbols)
{
    gather(d_format, symbols, d_cells);
    std::fill(std::copy(d_cells.begin(), d_cells.end(), d_fft.get_inbuf()),
              d_fft.get_inbuf() + d_fft_size, 0);
    d_fft.execute();
    const auto size = [&](long bin) {
        return std::abs(d_fft.get_outbuf()[(d_fft_size + bin) % d_fft_size]);
    };
    const auto reach = static_cast<long>(d_fft_size * period / 400);
    long peak = 0;
    for (long bin = -reach; bin <= reach; ++bin)
        peak = size(bin) > size(peak) ? bin : peak;
    const double bend = 2 * size(peak) - size(peak - 1) - size(peak + 1);
    const double past = bend > 0 ? (size(peak + 1) - size(peak - 1)) / (2 * bend) : 0;
    return (static_cast<double>(peak) + std::clamp(past, -0.5, 0.5)) /
           static_cast<double>(d_fft_size * period);
}

/// A triangular window, with a weight of 1 at its centre and 0 from `width` cells away.
void carrier_recovery::smooth(size_t width, std::vector<symbol>& out) const
{
    // That is a second difference of the cells' second running sum.
    const size_t count = d_cells.size();
    std::vector<phasor> twice(count + 2 * width + 1);
    phasor once = 0;
    for (size_t i = 0; i < count + width; ++i) {
        once += i < count ? d_cells[i] : 0;
        twice[width + i + 1] = twice[width + i] + once;
    }
    out.resize(count);
    for (size_t i = 0; i < count; ++i)
        out[i] = symbol((twice[i + 2 * width] - 2.0 * twice[i + width] + twice[i]) /
                        static_cast<double>(width));
}

double carrier_recovery::agreement(const std::vector<symbol>& smoothed) const
{
    double sum = 0;
    for (size_t c = sync_cells; c < d_cells.size(); ++c)
        sum += (d_cells[c] * std::conj(direction(smoothed[c] - d_cells[c]))).real();
    return sum;
}

carrier_fit carrier_recovery::correct(symbol* symbols, double frequency)
{
    remove_frequency(symbols, d_format.length, frequency);
    const double residual = residual_frequency(symbols);
    remove_frequency(symbols, d_format.length, residual);
    gather(d_format, symbols, d_cells);

    double energy = 1e-300;
    for (size_t c = sync_cells; c < d_cells.size(); ++c)
        energy += std::norm(d_cells[c]);
    const auto pilots = static_cast<double>(d_format.periods);
    std::vector<symbol> reference;
    std::vector<symbol> trial;
    double best = -HUGE_VAL;
    for (size_t width = 2 * d_cells.size(); width >= 3; width /= 2) {
        smooth(width, trial);
        const double score = agreement(trial);
        // A narrower window must win by more than chance would give it.
        const double noise = std::max(energy - score * score / pilots, 0.0) / pilots;
        if (reference.empty() || score > best + noise / std::sqrt(energy / pilots)) {
            best = score;
            reference.swap(trial);
        }
    }

    double quadrature = 1e-12 * energy;
    for (size_t c = sync_cells; c < d_cells.size(); ++c) {
        const symbol from = reference[c - 1];
        const symbol slope = (reference[c] - from) / float{period};
        for (size_t i = 0; i < period; ++i)
            symbols[c * period + i] *=
                std::conj(direction(from + slope * static_cast<float>(i + 1)));
        quadrature += std::pow(symbols[c * period + period - 1].imag(), 2);
    }
    return {frequency + residual, best / std::sqrt(energy / 2),
            std::max(energy / (2 * quadrature) - 1, 0.01)};
}

} // namespace gr::mcla
