// SPDX-License-Identifier: GPL-3.0-or-later
// Helpers on degree profiles.
#pragma once

#include <gnuradio/mcla/ensemble.h>

#include <optional>
#include <vector>

namespace gr::mcla
{

inline double nodes_per_edge(const degree_profile& profile)
{
    double sum = 0;
    for (const auto& [degree, fraction] : profile)
        sum += fraction / degree;
    return sum;
}

/// The numbers of a name like "regular-3-6", if it is `family` followed by `count` of them.
std::optional<std::vector<int64_t>> numbers_in_name(const std::string& name,
                                                    const std::string& family, size_t count);

} // namespace gr::mcla
