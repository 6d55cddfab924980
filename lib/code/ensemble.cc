// SPDX-License-Identifier: GPL-3.0-or-later
#include "code/profiles.h"

#include "support/limits.h"

#include <charconv>
#include <cmath>

namespace gr::mcla
{
namespace
{

degree_profile normalised(const degree_profile& profile, const char* name)
{
    double sum = 0;
    for (const auto& [degree, fraction] : profile) {
        in_range(join("a degree in ", name).c_str(), degree, 1, limits::ensemble_degree);
        require(fraction >= 0, "the fraction of degree ", degree, " in ", name,
                " must not be negative, but is ", fraction);
        sum += fraction;
    }
    require(std::abs(sum - 1) <= 0.02, "the edge fractions of ", name, " must sum to 1, not ", sum);
    degree_profile result;
    for (const auto& [degree, fraction] : profile)
        if (fraction > 0) // A profile that was normalised before is kept to the last bit.
            result[degree] = std::abs(sum - 1) < 1e-12 ? fraction : fraction / sum;
    return result;
}

ensemble named(const std::string& name)
{
    // Table I of Yazdani and Ardakani.
    // clang-format off
    if (name == "code1")
        return {{{2, 0.1916}, {3, 0.2244}, {4, 0.0057}, {5, 0.0109}, {6, 0.0427}, {7, 0.1187},
                 {8, 0.0297}, {9, 0.0121}, {10, 0.0147}, {15, 0.0157}, {20, 0.0314},
                 {29, 0.0382}, {30, 0.2649}}, {{9, 1.0}}};
    if (name == "code2")
        return {{{2, 0.1943}, {3, 0.2341}, {4, 0.0064}, {5, 0.0113}, {6, 0.0340}, {7, 0.0994},
                 {8, 0.0474}, {9, 0.0205}, {10, 0.0119}, {11, 0.0171}, {15, 0.0228},
                 {20, 0.0627}, {29, 0.0680}, {30, 0.1715}}, {{9, 1.0}}};
    // clang-format on
    const auto degrees = numbers_in_name(name, "regular", 2);
    require(degrees.has_value(), "unknown ensemble ", quote(name),
            "; use regular-DV-DC, code1 or code2");
    const auto only = [](int64_t degree) {
        return degree_profile{
            {static_cast<int>(in_range("a degree", degree, 1, limits::ensemble_degree)), 1.0}};
    };
    return {only((*degrees)[0]), only((*degrees)[1])};
}

} // namespace

std::optional<std::vector<int64_t>> numbers_in_name(const std::string& name,
                                                    const std::string& family, size_t count)
{
    if (name.compare(0, family.size(), family) != 0)
        return std::nullopt;
    std::vector<int64_t> numbers(count);
    const char* at = name.data() + family.size();
    const char* end = name.data() + name.size();
    for (int64_t& number : numbers) {
        if (*at != '-')
            return std::nullopt;
        const auto parsed = std::from_chars(at + 1, end, number);
        if (parsed.ptr == at + 1)
            return std::nullopt;
        if (parsed.ec != std::errc())
            number = INT64_MAX; // so that the limits name the fault
        at = parsed.ptr;
    }
    return at == end ? std::optional(numbers) : std::nullopt;
}

ensemble::ensemble(const degree_profile& lambda, const degree_profile& rho)
    : d_lambda(normalised(lambda, "lambda")), d_rho(normalised(rho, "rho"))
{
    require(rate() > 0, "the ensemble has rate ", rate(),
            "; checks need higher degrees than variables");
}

ensemble::ensemble(const std::string& name) : ensemble(named(name)) {}

double ensemble::rate() const { return 1 - nodes_per_edge(d_rho) / nodes_per_edge(d_lambda); }

} // namespace gr::mcla
