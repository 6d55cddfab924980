// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mcla/api.h>

#include <memory>
#include <string>
#include <vector>

namespace gr::mcla
{

class fading_law;

/// The law of the gain r >= 0 in y = r x + n, always scaled to E[r^2] = 1.
/// An immutable value: cheap to copy, and safe to share between threads.
class MCLA_API fading
{
public:
    /// `spec` is "rayleigh", "rician:K" (linear K >= 0), "nakagami:M" (M >= 0.5), "none", or
    /// "gains:PATH" for a text file with one measured gain on each line.
    explicit fading(const std::string& spec);

    /// The law that draws from measured amplitudes. They must be finite, not negative and not
    /// all zero; their scale does not matter.
    static fading from_gains(const std::vector<double>& gains);

    /// The spec in its usual spelling. Measured laws are named by a digest of their gains.
    const std::string& name() const;

    /// E[r].
    double mean() const;

    /// For the library's own use.
    const fading_law& law() const { return *d_law; }

private:
    explicit fading(std::shared_ptr<const fading_law> law) : d_law(std::move(law)) {}

    std::shared_ptr<const fading_law> d_law;
};

} // namespace gr::mcla
