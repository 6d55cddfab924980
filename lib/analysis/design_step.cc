// SPDX-License-Identifier: GPL-3.0-or-later
// The number of iterations, the sum of weight / (1 - x . harm), is convex in the change x. It
// enters the linear program as cutting planes.
#include "analysis/design_step.h"

#include "code/profiles.h"

#include <glpk.h>

#include <algorithm>
#include <memory>
#include <numeric>

namespace gr::mcla
{
namespace
{

class program
{
public:
    program() : d_problem(glp_create_prob(), glp_delete_prob) { glp_set_obj_dir(get(), GLP_MAX); }

    void add_variable(double gain, double low, double high)
    {
        const int column = glp_add_cols(get(), 1);
        glp_set_col_bnds(get(), column, low < high ? GLP_DB : GLP_FX, low, high);
        glp_set_obj_coef(get(), column, gain);
    }

    /// coefficients . x <= bound, or = bound. Missing coefficients are zero.
    void add_constraint(std::vector<double> coefficients, double bound, bool equal = false)
    {
        const auto count = static_cast<int>(coefficients.size());
        coefficients.insert(coefficients.begin(), 0); // GLPK counts from 1
        std::vector<int> columns(coefficients.size());
        std::iota(columns.begin(), columns.end(), 0);
        const int row = glp_add_rows(get(), 1);
        glp_set_mat_row(get(), row, count, columns.data(), coefficients.data());
        glp_set_row_bnds(get(), row, equal ? GLP_FX : GLP_UP, bound, bound);
    }

    /// Leaves `x` as it was on failure.
    bool solve(std::vector<double>& x)
    {
        glp_smcp settings;
        glp_init_smcp(&settings);
        settings.msg_lev = GLP_MSG_OFF;
        settings.meth = GLP_DUALP;
        settings.it_lim = 5000;
        if (glp_simplex(get(), &settings) != 0 || glp_get_status(get()) != GLP_OPT)
            return false;
        for (size_t i = 0; i < x.size(); ++i)
            x[i] = glp_get_col_prim(get(), static_cast<int>(i) + 1);
        return true;
    }

private:
    glp_prob* get() const { return d_problem.get(); }

    std::unique_ptr<glp_prob, void (*)(glp_prob*)> d_problem;
};

double dot(const std::vector<double>& a, const std::vector<double>& x)
{
    return std::inner_product(a.begin(), a.end(), x.begin(), 0.0);
}

} // namespace

degree_profile design_step(const degree_profile& lambda,
                           const std::vector<iteration_sample>& samples, const step_bounds& bounds)
{
    // The variables are the changes, the iterations as a share of the budget, and any excess.
    program lp;
    std::vector<double> nodes;
    for (const auto& [degree, fraction] : lambda) {
        const double most = degree == 2 ? std::min(bounds.most_lambda_2, 1.0) : 1;
        const double low = -std::min(fraction, bounds.radius);
        lp.add_variable(1000.0 / degree, low, std::clamp(most - fraction, low, bounds.radius));
        nodes.push_back(1.0 / degree);
    }
    lp.add_variable(-0.01, 0, 1); // where the rate is capped, prefer fewer iterations
    lp.add_variable(-100, 0, 100);
    const size_t count = lambda.size();
    lp.add_constraint(std::vector<double>(count, 1), 0, true);
    lp.add_constraint(nodes, std::max(bounds.most_nodes_per_edge - nodes_per_edge(lambda), 0.0));
    for (const iteration_sample& sample : samples)
        lp.add_constraint(sample.harm, 0.6); // no iteration may slow down too much at once

    std::vector<double> x(count + 2);
    for (int cut = 0; cut < 300; ++cut) {
        double share = 0;
        std::vector<double> slope(count);
        for (const iteration_sample& sample : samples) {
            const double pace = 1 - dot(sample.harm, x);
            const double term = sample.weight / bounds.iterations / pace;
            share += term;
            for (size_t d = 0; d < count; ++d)
                slope[d] += term / pace * sample.harm[d];
        }
        if (cut > 0 && share <= x[count] + x[count + 1] + 1e-3)
            break;
        const double bound = dot(slope, x) - share;
        slope.insert(slope.end(), {-1, -1});
        lp.add_constraint(slope, bound);
        if (!lp.solve(x))
            break;
    }

    degree_profile result = lambda;
    double total = 0;
    size_t d = 0;
    for (auto& [degree, fraction] : result) {
        fraction += x[d++];
        fraction = fraction < 1e-9 ? 0 : fraction;
        total += fraction;
    }
    for (auto& [degree, fraction] : result)
        fraction /= total;
    return result;
}

} // namespace gr::mcla
