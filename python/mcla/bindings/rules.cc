// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mcla/alpha_rule.h>

namespace gr::mcla
{

void bind_rules(py::module_& m)
{
    const char* robust_doc =
        "The optimum alpha at the threshold, for an unknown sigma. With normalize it is referred "
        "to the input power, so the receiver's gain need not be known either.";
    py::class_<alpha_rule>(m, "alpha_rule", "A way to choose alpha in LLR = alpha y; immutable.")
        .def_static("fixed", &alpha_rule::fixed, "alpha"_a, "This alpha.")
        .def_static("known_sigma", &alpha_rule::known_sigma, "f"_a, "sigma"_a, no_gil(),
                    "The optimum alpha. The signal must arrive with E[r^2] = 1.")
        .def_static("mean", &alpha_rule::mean, "f"_a, "sigma"_a,
                    "The usual 2 E[r] / sigma^2, for comparison.")
        .def_static(
            "robust",
            py::overload_cast<const ldpc_code&, const fading&, bool, int64_t>(&alpha_rule::robust),
            "code"_a, "f"_a, "normalize"_a = false, "window"_a = 10000, no_gil(), robust_doc)
        .def_static(
            "robust",
            py::overload_cast<const ensemble&, const fading&, bool, int64_t>(&alpha_rule::robust),
            "code"_a, "f"_a, "normalize"_a = false, "window"_a = 10000, no_gil(),
            "The same for an ensemble.")
        .def_static("blind", &alpha_rule::blind, "f"_a, "window"_a = 10000, no_gil(),
                    "Estimates the receiver's gain and sigma from the last window samples.")
        .def_static("empirical", &alpha_rule::empirical, "positions"_a = 1, "window"_a = 10000,
                    "pilots"_a = std::vector<int>(),
                    "Maximises the rate measured on known bits, with an alpha for each bit "
                    "position. pilots repeats, with 0 or 1 for a known bit and -1 for data; "
                    "without it, connect the decoder's 'codewords' to the block's 'known'.")
        .def_static("named", &alpha_rule::named, "method"_a, "f"_a, "sigma"_a = py::none(),
                    "code"_a = py::none(), "window"_a = 10000, no_gil(),
                    "'mcla' or 'mean' (with sigma), 'robust' (with code), 'blind' or 'alpha=X'.")
        .def("with_sigma", &alpha_rule::with_sigma, "sigma"_a, no_gil(),
             "The rule at another sigma.")
        .def("with_fading", &alpha_rule::with_fading, "f"_a, no_gil(), "The rule for another law.")
        .def_property_readonly("name", &alpha_rule::name, "The kind of rule.")
        .def_property_readonly("alpha", &alpha_rule::alpha, "Alpha at unit gain, if known already.")
        .def_property_readonly("sigma", &alpha_rule::sigma, "The sigma that alpha was chosen for.")
        .def("__repr__", [](const alpha_rule& rule) {
            return py::str("<alpha_rule {}: alpha={}>").format(rule.name(), rule.alpha());
        });

    m.def(
        "empirical_alpha",
        [](const py::object& soft, const py::object& known, int positions) {
            const contiguous<float> values(real_array(soft, "values"));
            const auto bits = bit_array(known, "bits");
            require(values.size() == bits.size(), "there are ", values.size(), " values, but ",
                    bits.size(), " bits");
            const size_t count = bits.size();
            const py::gil_scoped_release release;
            return empirical_alpha(values.data(), bits.data(), count, positions);
        },
        "values"_a, "bits"_a, "positions"_a = 1,
        "For each bit position, the alpha that maximises the measured rate of these soft values.");
}

} // namespace gr::mcla
