// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mcla/rates.h>
#include <gnuradio/mcla/threshold.h>

#include "llr/llr_method.h"
#include "tuner/blind_model.h"
#include "tuner/rule_data.h"

namespace gr::mcla
{
namespace
{

/// Fills in whatever follows from the law.
rule_data for_law(rule_data rule, const fading& f)
{
    rule.law = f;
    limits::window(rule.window);
    if (rule.name == "blind") {
        rule.model = std::make_shared<blind_model>(f);
    } else if (rule.name == "robust") {
        const auto found = rule.code ? code_threshold(*rule.code, f) : threshold(*rule.profile, f);
        rule.sigma = found.sigma;
        rule.alpha = found.alpha;
    } else {
        rule.alpha = (rule.name == "mcla" ? optimum_alpha : mean_alpha)(f, *rule.sigma);
    }
    return rule;
}

rule_data at_sigma(const std::string& name, const fading& f, double sigma)
{
    rule_data rule(name);
    rule.sigma = sigma;
    return for_law(std::move(rule), f);
}

rule_data windowed(const std::string& name, int64_t window, bool normalize = false)
{
    rule_data rule(name);
    rule.window = limits::window(window);
    rule.normalize = normalize;
    return rule;
}

} // namespace

alpha_rule::alpha_rule(rule_data data) : d_data(std::make_shared<rule_data>(std::move(data))) {}

alpha_rule alpha_rule::fixed(double alpha)
{
    rule_data rule("fixed");
    rule.alpha = limits::alpha(alpha);
    return alpha_rule(std::move(rule));
}

alpha_rule alpha_rule::known_sigma(const fading& f, double sigma)
{
    return alpha_rule(at_sigma("mcla", f, sigma));
}

alpha_rule alpha_rule::mean(const fading& f, double sigma)
{
    return alpha_rule(at_sigma("mean", f, sigma));
}

alpha_rule alpha_rule::robust(const ldpc_code& code, const fading& f, bool normalize,
                              int64_t window)
{
    rule_data rule = windowed("robust", window, normalize);
    rule.code = code;
    return alpha_rule(for_law(std::move(rule), f));
}

alpha_rule alpha_rule::robust(const ensemble& profile, const fading& f, bool normalize,
                              int64_t window)
{
    rule_data rule = windowed("robust", window, normalize);
    rule.profile = profile;
    return alpha_rule(for_law(std::move(rule), f));
}

alpha_rule alpha_rule::blind(const fading& f, int64_t window)
{
    return alpha_rule(for_law(windowed("blind", window), f));
}

alpha_rule alpha_rule::empirical(int positions, int64_t window, const std::vector<int>& pilots)
{
    rule_data rule = windowed("empirical", window);
    rule.positions = in_range("positions", positions, 1, 64);
    for (const int pilot : pilots)
        require(pilot >= -1 && pilot <= 1, "pilots must be 0, 1, or -1 for data, not ", pilot);
    rule.pilots = pilots;
    return alpha_rule(std::move(rule));
}

alpha_rule alpha_rule::named(const std::string& method, const fading& f,
                             std::optional<double> sigma, const std::optional<ldpc_code>& code,
                             int64_t window)
{
    const llr_method parsed(method);
    switch (parsed.kind) {
    case llr_method::fixed:
        return fixed(parsed.alpha);
    case llr_method::blind:
        return blind(f, window);
    case llr_method::robust:
        require(code.has_value(), "the rule robust needs a code");
        return robust(*code, f, false, window);
    case llr_method::mcla:
    case llr_method::mean:
        require(sigma.has_value(), "the rule ", method, " needs sigma");
        return alpha_rule(at_sigma(method, f, *sigma));
    default:
        refuse("the LLR method ", method, " is not linear in y, and has a block of its own");
    }
}

alpha_rule alpha_rule::with_sigma(double sigma) const
{
    limits::sigma(sigma);
    const bool used = name() == "mcla" || name() == "mean";
    return used ? alpha_rule(at_sigma(name(), *d_data->law, sigma)) : *this;
}

alpha_rule alpha_rule::with_fading(const fading& f) const
{
    const bool changes = d_data->law && d_data->law->name() != f.name();
    return changes ? alpha_rule(for_law(*d_data, f)) : *this;
}

const std::string& alpha_rule::name() const { return d_data->name; }
std::optional<double> alpha_rule::alpha() const { return d_data->alpha; }
std::optional<double> alpha_rule::sigma() const { return d_data->sigma; }

} // namespace gr::mcla
