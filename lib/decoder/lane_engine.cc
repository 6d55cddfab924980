// SPDX-License-Identifier: GPL-3.0-or-later
// Layered decoding with a frame in each byte lane, for any matrix. A lane whose frame is done
// takes the next one at once, so no frame waits for a slower neighbour.
#include "decoder/aligned_array.h"
#include "decoder/batch.h"
#include "decoder/fixed_point.h"
#include "decoder/schedule.h"

#include <array>

namespace gr::mcla
{
namespace
{

class lane_engine : public engine
{
public:
    lane_engine(const code_data& code, const schedule& order, const kernels& simd)
        : d_simd(simd), d_lanes(simd.lanes), d_k(static_cast<int>(code.information.size())),
          d_columns(code.definition.h.columns.size()), d_variable_of(d_columns, -1),
          d_posteriors(d_columns * d_lanes), d_messages(code.definition.h.edges() * d_lanes),
          d_signs(d_columns), d_staged(admission::most * whole_vectors(d_columns)),
          d_scratch(check_scratch(code.definition.h.rows.longest()))
    {
        // The information bits are numbered first, so that they come out in one piece.
        const auto step = static_cast<int>(sign_bytes(d_lanes));
        int next = 0;
        for (const int column : code.information)
            d_variable_of[column] = step * next++;
        for (int& variable : d_variable_of)
            if (variable < 0)
                variable = step * next++;

        d_edges.resize(code.definition.h.edges() + check_run::prefetch_distance);
        size_t edge = 0;
        for (const int row : order.rows) {
            const index_range columns = code.definition.h.rows[row];
            if (d_runs.empty() || d_runs.back().degree != columns.size())
                d_runs.push_back(
                    {columns.size(), 0, &d_edges[edge], d_messages.data() + edge * d_lanes});
            ++d_runs.back().count;
            for (const int column : columns)
                d_edges[edge++] = d_variable_of[column];
        }
    }

    void run(batch& frames) override
    {
        uint64_t busy = 0;
        while ((busy = refill(frames, busy)) != 0) {
            for (const check_run& run : d_runs)
                d_simd.sweep(run, d_posteriors.data(), d_keep.data(), d_scratch.data());
            d_simd.pack_signs(d_posteriors.data(), d_columns, d_signs.data());
            uint64_t failing = ~busy & (~uint64_t{0} >> (64 - d_lanes));
            for (const check_run& run : d_runs)
                failing = d_simd.find_failing(run, d_signs.data(), failing);

            for (int lane = 0; lane < d_simd.lanes; ++lane) {
                if (!(busy >> lane & 1))
                    continue;
                const bool solved = !(failing >> lane & 1);
                if (++d_iterations[lane] == frames.max_iterations || solved) {
                    deliver(frames, lane, solved);
                    busy ^= uint64_t{1} << lane;
                }
            }
        }
    }

private:
    /// Puts new frames in idle lanes, and returns the lanes that are busy then.
    uint64_t refill(batch& frames, uint64_t busy)
    {
        d_keep.fill(-1);
        admission group{};
        for (int f = 0; f < admission::most; ++f)
            group.values[f] = staged(f);
        const auto admit = [&] {
            if (group.count > 0)
                d_simd.admit(group, d_variable_of.data(), d_columns, d_posteriors.data());
            group.count = 0;
        };
        for (int lane = 0; lane < d_simd.lanes; ++lane) {
            if (busy >> lane & 1)
                continue;
            const auto ticket = frames.take(staged(group.count), d_simd);
            if (!ticket)
                break;
            d_tickets[lane] = *ticket;
            d_iterations[lane] = 0;
            d_keep[lane] = 0;
            busy |= uint64_t{1} << lane;
            group.lane[group.count++] = lane;
            if (group.count == admission::most)
                admit();
        }
        admit();
        return busy;
    }

    void deliver(const batch& frames, int lane, bool solved)
    {
        const frame_ticket& frame = d_tickets[lane];
        d_simd.extract_bits(d_signs.data(), lane, d_k, frames.bits(frame));
        if (frames.wants_posteriors())
            frames.write_posteriors(frame, fixed_point<int8_t>::unit, [&](int column) {
                return d_posteriors
                    .data()[d_variable_of[column] * d_lanes / sign_bytes(d_lanes) + lane];
            });
        frames.finish(frame, solved, d_iterations[lane]);
    }

    int8_t* staged(int f) const { return d_staged.data() + f * whole_vectors(d_columns); }

    kernels d_simd;
    size_t d_lanes;
    int d_k, d_columns;
    std::vector<int> d_variable_of, d_edges;
    std::vector<check_run> d_runs;
    aligned_array<int8_t> d_posteriors, d_messages;
    aligned_array<uint64_t> d_signs;
    aligned_array<int8_t> d_staged, d_scratch;
    std::array<int8_t, widest_vector> d_keep{};
    std::array<frame_ticket, widest_vector> d_tickets{};
    std::array<int, widest_vector> d_iterations{};
};

} // namespace

std::unique_ptr<engine> make_lane_engine(const code_data& code, const schedule& order,
                                         const kernels& simd)
{
    return std::make_unique<lane_engine>(code, order, simd);
}

} // namespace gr::mcla
