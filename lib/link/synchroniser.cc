// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/synchroniser.h"

#include "support/errors.h"

namespace gr::mcla
{

synchroniser::synchroniser(const link_format& format, int sps, double max_offset)
    : d_format(format), d_sps(in_range("sps", sps, 2, 64)), d_margin(4 * d_sps + 8),
      d_search(format, sps, in_range("max_offset", max_offset, 0, 0.1)), d_timing(sps),
      d_carrier(format), d_samples(d_margin), d_search_from(d_margin)
{
}

void synchroniser::push(const symbol* samples, size_t count)
{
    const size_t used = d_search_from - d_margin;
    if (used > d_samples.size() / 4) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + static_cast<long>(used));
        d_search_from -= used;
        if (d_candidate)
            d_candidate->sample -= used;
    }
    d_samples.resize(d_samples.size() + count);
    std::transform(samples, samples + count, d_samples.end() - static_cast<long>(count),
                   [](symbol z) { return std::norm(z) < 1e26F ? z : 0; });
}

void synchroniser::finish()
{
    d_samples.resize(d_samples.size() + 2 * d_format.length * d_sps + d_search.samples_needed());
}

std::optional<carrier_fit> synchroniser::next_frame(float* soft)
{
    const auto longest_frame = static_cast<size_t>(static_cast<double>(d_format.length * d_sps) *
                                                   (1 + 1.01 * symbol_timing::largest_clock_error));
    for (;;) {
        while (!d_candidate) {
            if (d_search_from + d_search.samples_needed() > d_samples.size())
                return std::nullopt;
            d_candidate = d_search.find(&d_samples[d_search_from]);
            if (d_candidate)
                d_candidate->sample += d_search_from;
            d_search_from =
                d_candidate ? d_candidate->sample + 1 : d_search_from + d_search.samples_covered();
        }
        if (d_candidate->sample + longest_frame + d_margin > d_samples.size())
            return std::nullopt;
        const auto fit = try_frame(*std::exchange(d_candidate, std::nullopt), soft);
        d_locked = fit.has_value();
        if (fit)
            return fit;
    }
}

std::optional<carrier_fit> synchroniser::try_frame(const sync_peak& start, float* soft)
{
    // The clock leaves open which symbol is the first; the sync word settles that.
    const symbol* samples = &d_samples[start.sample];
    symbol_clock clock = d_timing.estimate(samples, d_format.length);
    constexpr int slip = 2;
    d_symbols.resize(d_format.length + size_t{2} * slip);
    clock.first -= slip * clock.period;
    d_timing.resample(samples, clock, d_symbols);
    double sync = 0;
    int first = slip;
    for (int i = 0; i <= 2 * slip; ++i) {
        if (const double score = sync_score(d_format, &d_symbols[i], start.frequency);
            score > sync) {
            sync = score;
            first = i;
        }
    }
    const bool sync_seen = sync > 14;
    if (!sync_seen)
        first = slip;

    const carrier_fit fit = d_carrier.correct(&d_symbols[first], start.frequency);
    const double pilots_needed = !sync_seen ? 7 : d_locked ? -INFINITY : 4;
    if (!(fit.pilot_score > pilots_needed))
        return std::nullopt;
    d_format.demodulate(&d_symbols[first], soft);
    const double end = clock.first + static_cast<double>(first + d_format.length) * clock.period;
    d_candidate = {start.sample + std::lround(end), fit.frequency};
    d_search_from = start.sample + link_format::sync_length * d_sps / 2;
    return fit;
}

} // namespace gr::mcla
