// SPDX-License-Identifier: GPL-3.0-or-later
// What an alpha_rule holds.
#pragma once

#include <gnuradio/mcla/alpha_rule.h>

namespace gr::mcla
{

class blind_model;

struct rule_data {
    explicit rule_data(std::string kind) : name(std::move(kind)) {}

    std::string name;
    std::optional<fading> law;
    std::optional<double> sigma, alpha;
    int64_t window = 10000;

    // robust
    std::optional<ldpc_code> code;
    std::optional<ensemble> profile;
    bool normalize = false;

    // blind
    std::shared_ptr<const blind_model> model;

    // empirical
    int positions = 1;
    std::vector<int> pilots;
};

} // namespace gr::mcla
