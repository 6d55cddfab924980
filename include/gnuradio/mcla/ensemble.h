// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mcla/api.h>

#include <map>
#include <string>

namespace gr::mcla
{

/// Node degree to the fraction of edges that meet nodes of that degree.
using degree_profile = std::map<int, double>;

/// A family of LDPC codes, given by its degree profiles. An immutable value.
class MCLA_API ensemble
{
public:
    /// Each profile must sum to 1 within 2%, and is then normalised. The rate must be positive.
    ensemble(const degree_profile& lambda, const degree_profile& rho);

    /// "regular-DV-DC", or the paper's "code1" or "code2".
    explicit ensemble(const std::string& name);

    const degree_profile& lambda() const { return d_lambda; } ///< variable nodes
    const degree_profile& rho() const { return d_rho; }       ///< check nodes

    /// The design rate, which assumes that no check is redundant.
    double rate() const;

private:
    degree_profile d_lambda, d_rho;
};

} // namespace gr::mcla
