// SPDX-License-Identifier: GPL-3.0-or-later
// The vector loops of the integer decoders, for the best instruction set at hand.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::mcla
{

/// The widest vector in bytes. Buffers are aligned to it.
constexpr size_t widest_vector = 64;

/// Bytes of scratch that the kernels need for a check of this degree.
constexpr size_t check_scratch(size_t degree) { return 6 * (degree + 1) * widest_vector; }

/// A variable is named by the byte offset of its word of signs. Eight times that is the offset of
/// its posteriors, so neither address needs a shift.
constexpr size_t sign_bytes(size_t lanes) { return (lanes + 7) / 8; }

/// Checks of one degree, with a frame in each lane.
struct check_run {
    int degree;
    int count;
    const int* variables; ///< count * degree of them, and prefetch_distance readable ones after
    int8_t* messages;     ///< a vector for each of those
    static constexpr int prefetch_distance = 24;
};

/// Frames on their way into lanes. One pass over the posteriors serves them all.
struct admission {
    static constexpr int most = 16;
    int count;
    int lane[most];
    const int8_t* values[most]; ///< by column, padded to a whole vector; all must be readable
};

/// A layer of circulants, with the rows of one frame across the lanes.
template <class T>
struct layer_view {
    int degree;
    int size;
    T* const* posteriors; ///< for each circulant, `size` values and a vector of spare room
    T* messages;          ///< for each circulant, `stride` values
    size_t stride;
};

template <class T>
struct layer_kernels {
    /// With `first`, the old messages count as zero.
    void (*update)(const layer_view<T>& layer, bool first, void* scratch);
    /// Adds after - before to the posteriors, and takes what does not fit off the messages.
    void (*merge)(const T* before, const T* after, T* posteriors, T* messages, int size);
    bool (*violated)(const layer_view<T>& layer);
};

struct kernels {
    const char* instruction_set;
    int lanes;

    /// Replaces NaN by 0 and clamps to +-limit. Returns the largest magnitude left.
    float (*sanitise)(const float* in, float* out, size_t count, float limit);

    /// `keep` has a byte for each lane, which is zero where a new frame starts.
    void (*sweep)(const check_run& run, int8_t* posteriors, const int8_t* keep, void* scratch);
    void (*admit)(const admission& frames, const int* variable_of, int columns, int8_t* posteriors);
    /// Packs the lanes' signs into a word of `lanes` bits for each variable.
    void (*pack_signs)(const int8_t* posteriors, int variables, void* signs);
    /// Adds to `failing` the lanes that violate a check. It may stop once all are failing.
    uint64_t (*find_failing)(const check_run& run, const void* signs, uint64_t failing);
    void (*extract_bits)(const void* signs, int lane, int count, uint8_t* bits);

    /// Copies from[place * blocks + block] to to[block * stride + place]. Both sides need a vector
    /// of spare room.
    void (*deal)(const int8_t* from, int places, int blocks, int8_t* to, size_t stride);

    layer_kernels<int8_t> narrow;
    layer_kernels<int16_t> wide;
};

kernels select_kernels(bool min_sum);

} // namespace gr::mcla
