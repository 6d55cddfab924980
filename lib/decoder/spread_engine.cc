// SPDX-License-Identifier: GPL-3.0-or-later
// Layered decoding of quasi-cyclic codes, one frame at a time. The frame stays in cache, and a
// frame alone is as fast as one in a batch.
#include "decoder/batch.h"
#include "decoder/spread_frame.h"

namespace gr::mcla
{
namespace
{

class spread_engine : public engine
{
public:
    spread_engine(const code_data& code, const circulant_form& form, const kernels& simd,
                  bool widen)
        : d_code(code), d_form(form), d_simd(simd), d_narrow(form, simd.narrow),
          d_input(code.definition.h.columns.size() + widest_vector)
    {
        if (widen) {
            d_wide.emplace(form, simd.wide);
            d_wide_output.resize(d_input.size());
        }
        const auto k = static_cast<int>(code.information.size());
        d_information_first =
            std::is_sorted(code.information.begin(), code.information.end()) &&
            code.information.back() == k - 1 &&
            (!form.dealt || k <= code.definition.h.columns.size() - code.definition.h.rows.size());
    }

    void run(batch& frames) override
    {
        while (const auto frame = frames.take(d_input.data(), d_simd)) {
            load();
            int iterations = 0;
            const int limit = frames.max_iterations;
            bool solved =
                iterate(d_narrow, iterations, d_wide ? std::min(limit, narrow_iterations) : limit);
            if (!solved && d_wide && iterations < limit) {
                d_wide->widen(d_narrow);
                solved = iterate(*d_wide, iterations, limit);
                deliver(frames, *frame, *d_wide, d_wide_output);
            } else {
                deliver(frames, *frame, d_narrow, d_input);
            }
            frames.finish(*frame, solved, iterations);
        }
    }

private:
    void load()
    {
        const int dealt = d_form.dealt ? static_cast<int>(d_form.layers.size()) : 0;
        const int plain = d_form.blocks - dealt;
        for (int block = 0; block < d_form.blocks; ++block) {
            int8_t* posteriors = d_narrow.overwrite(block);
            const int8_t* values = &d_input[d_form.column(block, 0)];
            if (block < plain)
                std::copy_n(values, d_form.size, posteriors);
            else if (block == plain)
                d_simd.deal(values, d_form.size, dealt, posteriors, d_narrow.block_stride());
        }
    }

    template <class T>
    static bool iterate(spread_frame<T>& state, int& iterations, int limit)
    {
        while (iterations < limit) {
            state.iterate(iterations++ == 0);
            if (state.checks_hold())
                return true;
        }
        return false;
    }

    template <class T>
    void copy_to_columns(const T* values, int block, T* columns) const
    {
        const size_t size = d_form.size;
        const size_t step = d_form.column(block, 1) - d_form.column(block, 0);
        T* to = columns + d_form.column(block, 0);
        if (step == 1) {
            std::copy_n(values, size, to);
            return;
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < size; ++i)
            to[i * step] = values[i];
    }

    template <class T>
    void deliver(const batch& frames, const frame_ticket& frame, spread_frame<T>& state,
                 std::vector<T>& columns)
    {
        uint8_t* bits = frames.bits(frame);
        const auto k = static_cast<int>(d_code.information.size());
        if (d_information_first && !frames.wants_posteriors()) {
            for (int first = 0; first < k; first += d_form.size) {
                const T* values = state.read(first / d_form.size, 0);
                std::transform(values, values + std::min(d_form.size, k - first), bits + first,
                               [](T value) { return value < 0; });
            }
            return;
        }
        for (int block = 0; block < d_form.blocks; ++block)
            copy_to_columns<T>(state.read(block, 0), block, columns.data());
        for (const int column : d_code.information)
            *bits++ = columns[column] < 0;
        if (frames.wants_posteriors())
            frames.write_posteriors(frame, fixed_point<T>::unit,
                                    [&](int column) { return columns[column]; });
    }

    const code_data& d_code;
    const circulant_form& d_form;
    kernels d_simd;
    spread_frame<int8_t> d_narrow;
    std::optional<spread_frame<int16_t>> d_wide;
    std::vector<int8_t> d_input;
    std::vector<int16_t> d_wide_output;
    bool d_information_first;
};

} // namespace

std::unique_ptr<engine> make_spread_engine(const code_data& code, const schedule& order,
                                           const kernels& simd, bool widen)
{
    return std::make_unique<spread_engine>(code, *order.circulants, simd, widen);
}

} // namespace gr::mcla
