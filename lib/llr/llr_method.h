// SPDX-License-Identifier: GPL-3.0-or-later
// The names of the ways to form an LLR.
#pragma once

#include "support/limits.h"
#include "support/text_table.h"

namespace gr::mcla
{

struct llr_method {
    enum kind_t { csi, exact, mcla, mean, robust, blind, fixed };

    explicit llr_method(const std::string& name)
    {
        constexpr std::string_view prefix = "alpha=";
        if (name.compare(0, prefix.size(), prefix) == 0) {
            const auto value = to_number(std::string_view(name).substr(prefix.size()));
            require(value.has_value(), "the LLR method ", quote(name), " needs a number after '='");
            alpha = limits::alpha(*value);
            return;
        }
        int index = 0;
        for (const char* known : {"csi", "exact", "mcla", "mean", "robust", "blind"}) {
            if (name == known)
                kind = static_cast<kind_t>(index);
            ++index;
        }
        require(kind != fixed, "unknown LLR method ", quote(name),
                "; use csi, exact, mcla, mean, robust, blind or alpha=X");
    }

    kind_t kind = fixed;
    double alpha = 0; ///< for `fixed`
};

} // namespace gr::mcla
