// SPDX-License-Identifier: GPL-3.0-or-later
// One frame of a quasi-cyclic code, laid out so that a layer's rows run across the lanes.
//
// A block of Z posteriors has room for two turns, so a circulant sees its rotation as one piece
// that starts at its shift. Only the piece that was written last is current; reading at another
// shift first copies the missing part from one turn away.
#pragma once

#include "decoder/aligned_array.h"
#include "decoder/fixed_point.h"
#include "decoder/schedule.h"

namespace gr::mcla
{

template <class T>
class spread_frame
{
public:
    spread_frame(const circulant_form& form, const layer_kernels<T>& simd)
        : d_form(form), d_simd(simd), d_stride(whole_vectors(form.size)),
          d_block_stride(2 * d_stride + widest_vector), d_first_edge(first_edges(form)),
          d_current(form.blocks), d_starts(widest_layer(form)),
          d_posteriors(form.blocks * d_block_stride), d_messages(d_first_edge.back() * d_stride),
          d_copies(2 * d_starts.size() * d_stride), d_scratch(check_scratch(d_starts.size()))
    {
    }

    /// The block's posteriors in their own order, for writing.
    T* overwrite(int block)
    {
        d_current[block] = {0, d_form.size};
        return base(block);
    }

    /// The distance from one block's posteriors to the next one's.
    size_t block_stride() const { return d_block_stride; }

    /// The block's posteriors, rotated by `shift`, for reading.
    T* read(int block, int shift)
    {
        T* values = base(block);
        auto& [low, high] = d_current[block];
        const int size = d_form.size;
        if (shift < low) {
            std::copy(values + shift + size, values + low + size, values + shift);
            low = shift;
        } else if (shift + size > high) {
            std::copy(values + high - size, values + shift, values + high);
            high = shift + size;
        }
        return values + shift;
    }

    /// Takes over the state of a frame in a coarser format.
    template <class Narrow>
    void widen(spread_frame<Narrow>& from)
    {
        const auto scale = [](Narrow value) {
            return static_cast<T>(value * (fixed_point<T>::unit / fixed_point<Narrow>::unit));
        };
        for (int block = 0; block < d_form.blocks; ++block) {
            const Narrow* values = from.read(block, 0);
            std::transform(values, values + d_form.size, overwrite(block), scale);
        }
        std::transform(from.messages(0), from.messages(d_form.layers.size()), messages(0), scale);
    }

    T* messages(size_t layer) const { return d_messages.data() + d_first_edge[layer] * d_stride; }

    void iterate(bool first)
    {
        for (size_t l = 0; l < d_form.layers.size(); ++l) {
            const auto& layer = d_form.layers[l];
            if (layer.empty())
                continue;
            d_simd.update(view(l), first, d_scratch.data());
            for (size_t i = 0; i < layer.size(); ++i) {
                const circulant& c = layer[i];
                T* values = needs_copy(layer, i) ? read(c.block, c.shift) : nullptr;
                d_current[c.block] = {c.shift, c.shift + d_form.size};
                if (!values)
                    continue;
                T* edge_messages = messages(l) + i * d_stride;
                if (c.hole >= 0) {
                    d_starts[i][c.hole] = original(i)[c.hole];
                    edge_messages[c.hole] = 0;
                }
                d_simd.merge(original(i), d_starts[i], values, edge_messages, d_form.size);
            }
        }
    }

    bool checks_hold()
    {
        // The layer that failed last is the likeliest to fail again.
        for (size_t tried = 0; tried < d_form.layers.size(); ++tried) {
            if (d_simd.violated(view(d_suspect)))
                return false;
            d_suspect = (d_suspect + 1) % d_form.layers.size();
        }
        return true;
    }

private:
    static std::vector<size_t> first_edges(const circulant_form& form)
    {
        std::vector<size_t> firsts{0};
        for (const auto& layer : form.layers)
            firsts.push_back(firsts.back() + layer.size());
        return firsts;
    }

    static size_t widest_layer(const circulant_form& form)
    {
        size_t widest = 0;
        for (const auto& layer : form.layers)
            widest = std::max(widest, layer.size());
        return widest;
    }

    T* base(int block) const { return d_posteriors.data() + block * d_block_stride; }
    T* original(size_t i) const { return d_copies.data() + 2 * i * d_stride; }

    layer_view<T> view(size_t l)
    {
        const auto& layer = d_form.layers[l];
        for (size_t i = 0; i < layer.size(); ++i) {
            d_starts[i] = read(layer[i].block, layer[i].shift);
            if (!needs_copy(layer, i))
                continue;
            std::copy_n(d_starts[i], d_form.size, original(i));
            if (layer[i].hole >= 0) // a bit that is surely 0 is as good as no edge
                original(i)[layer[i].hole] = fixed_point<T>::certain;
            d_starts[i] = original(i) + d_stride;
            std::copy_n(original(i), d_form.size, d_starts[i]);
        }
        return {static_cast<int>(layer.size()), d_form.size, d_starts.data(), messages(l),
                d_stride};
    }

    const circulant_form& d_form;
    layer_kernels<T> d_simd;
    size_t d_stride, d_block_stride;
    std::vector<size_t> d_first_edge;
    std::vector<std::pair<int, int>> d_current; ///< the part of each block that is up to date
    std::vector<T*> d_starts;
    aligned_array<T> d_posteriors, d_messages, d_copies;
    aligned_array<int8_t> d_scratch;
    size_t d_suspect = 0;
};

} // namespace gr::mcla
