// SPDX-License-Identifier: GPL-3.0-or-later

// GCC leaves this pass off on x86. It interleaves a check's independent chains, for about 4%.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC optimize("schedule-insns", "sched-pressure")
#endif

#include "decoder/kernels.h"

#include <algorithm>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decoder/kernels.cc"
#include <hwy/foreach_target.h>

#include "decoder/check_node-inl.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mcla::HWY_NAMESPACE
{
namespace
{

using bytes = vectors<int8_t>;
constexpr size_t lanes = bytes::lanes;
constexpr bytes::D d8;
using sign_word = hwy::UnsignedFromSize<sign_bytes(lanes)>;
constexpr size_t scale = lanes / sign_bytes(lanes);

template <class D>
HWY_INLINE void sanitise_vector(D d, const float* in, float* out, float limit, hn::Vec<D>& peak)
{
    const auto x = LoadU(d, in);
    const auto clean = Min(Max(IfThenZeroElse(IsNaN(x), x), Set(d, -limit)), Set(d, limit));
    peak = Max(peak, Abs(clean));
    StoreU(clean, d, out);
}

float sanitise(const float* in, float* out, size_t count, float limit)
{
    const hn::ScalableTag<float> d;
    const hn::CappedTag<float, 1> one;
    auto peak = Zero(d);
    auto tail_peak = Zero(one);
    size_t i = 0;
    for (; i + Lanes(d) <= count; i += Lanes(d))
        sanitise_vector(d, in + i, out + i, limit, peak);
    for (; i < count; ++i)
        sanitise_vector(one, in + i, out + i, limit, tail_peak);
    return std::max(GetLane(MaxOfLanes(d, peak)), GetLane(tail_peak));
}

#if HWY_TARGET != HWY_SCALAR
/// Transposes a vector from each of 16 rows, so that each of its columns becomes 16 bytes of `out`.
/// Only the first `count` rows matter.
template <class Row>
HWY_INLINE void transpose(Row row, int count, uint32_t* out)
{
    const hn::Repartition<uint32_t, bytes::D> d32;
    HWY_ALIGN uint32_t words[4][lanes];
    const int groups = (count + 3) / 4;
    for (int g = 0; g < groups; ++g)
        StoreInterleaved4(LoadU(d8, row(4 * g)), LoadU(d8, row(4 * g + 1)),
                          LoadU(d8, row(4 * g + 2)), LoadU(d8, row(4 * g + 3)), d8,
                          reinterpret_cast<int8_t*>(words[g]));
    for (size_t at = 0; at < lanes; at += lanes / 4) {
        const auto load = [&](int g) HWY_ATTR { return Load(d32, words[g < groups ? g : 0] + at); };
        StoreInterleaved4(load(0), load(1), load(2), load(3), d32, out + 4 * at);
    }
}
#endif

// A frame in each lane.

template <class A>
struct sweep_job {
    template <int Degree>
    static HWY_NOINLINE void run(int degree, const check_run* run, int8_t* posteriors,
                                 const int8_t* keep_bytes, void* scratch)
    {
        const size_t n = Degree ? Degree : degree;
        const auto keep = LoadU(d8, keep_bytes);
        const int* variables = run->variables;
        int8_t* messages = run->messages;
        for (int left = run->count; left > 0; --left, variables += n, messages += n * lanes) {
            int8_t* addresses[Degree ? Degree : 1];
#pragma GCC unroll 10
            for (size_t i = 0; i < n; ++i) {
                hwy::Prefetch(posteriors + variables[i + check_run::prefetch_distance] * scale);
                if constexpr (Degree > 0)
                    addresses[i] = posteriors + variables[i] * scale;
            }
            update_check<A, Degree>(
                degree,
                [&](size_t i) { return Degree ? addresses[i] : posteriors + variables[i] * scale; },
                [&](size_t i) { return messages + i * lanes; }, keep, scratch);
        }
    }
};

template <class A>
void sweep(const check_run& run, int8_t* posteriors, const int8_t* keep, void* scratch)
{
    for_degree<sweep_job<A>>(run.degree, &run, posteriors, keep, scratch);
}

void admit(const admission& frames, const int* variable_of, int columns, int8_t* posteriors)
{
#if HWY_TARGET == HWY_SCALAR
    for (int c = 0; c < columns; ++c)
        posteriors[variable_of[c]] = frames.values[0][c];
#else
    // The values of a column are repeated over a vector, and shuffled into their lanes.
    HWY_ALIGN int8_t sources[lanes];
    std::fill_n(sources, lanes, -1);
    for (int f = 0; f < frames.count; ++f)
        sources[frames.lane[f]] = static_cast<int8_t>(f);
    const auto untouched = Load(d8, sources) < Zero(d8);
    const auto source = IfThenZeroElse(untouched, Load(d8, sources));
    const hn::Repartition<uint32_t, bytes::D> d32;
    HWY_ALIGN uint32_t words[4 * lanes];
    for (size_t first = 0; first < static_cast<size_t>(columns); first += lanes) {
        transpose([&](int f) { return frames.values[f] + first; }, frames.count, words);
        const size_t count = std::min(lanes, columns - first);
        for (size_t i = 0; i < count; ++i) {
            int8_t* target = posteriors + variable_of[first + i] * scale;
            const auto spread =
                TableLookupBytes(BitCast(d8, LoadDup128(d32, words + 4 * i)), source);
            Store(IfThenElse(untouched, Load(d8, target), spread), d8, target);
        }
    }
#endif
}

void pack_signs(const int8_t* posteriors, int variables, void* signs)
{
    auto* out = static_cast<uint8_t*>(signs);
#pragma GCC unroll 4
    for (int v = 0; v < variables; ++v)
        StoreMaskBits(d8, Load(d8, posteriors + v * lanes) < Zero(d8), out + v * sizeof(sign_word));
}

struct syndrome_job {
    template <int Degree>
    static HWY_NOINLINE void run(int degree, const check_run* run, const char* signs,
                                 uint64_t* failing)
    {
        constexpr uint64_t every_lane = ~uint64_t{0} >> (64 - lanes);
        const int n = Degree ? Degree : degree;
        const int* variables = run->variables;
        uint64_t found = *failing;
        for (int left = run->count; left > 0 && found != every_lane; --left, variables += n) {
            sign_word parity = 0;
#pragma GCC unroll 10
            for (int i = 0; i < n; ++i)
                parity ^= *reinterpret_cast<const sign_word*>(signs + variables[i]);
            found |= parity;
        }
        *failing = found;
    }
};

uint64_t find_failing(const check_run& run, const void* signs, uint64_t failing)
{
    for_degree<syndrome_job>(run.degree, &run, static_cast<const char*>(signs), &failing);
    return failing;
}

void extract_bits(const void* signs, int lane, int count, uint8_t* HWY_RESTRICT bits)
{
    const auto* words = static_cast<const sign_word*>(signs);
    for (int i = 0; i < count; ++i)
        bits[i] = (words[i] >> lane) & 1;
}

// One frame across the lanes.

void deal(const int8_t* from, int places, int blocks, int8_t* to, size_t stride)
{
#if HWY_TARGET == HWY_SCALAR
    for (int place = 0; place < places; ++place)
        for (int block = 0; block < blocks; ++block)
            to[block * stride + place] = *from++;
#else
    HWY_ALIGN uint32_t words[4 * lanes];
    for (int first = 0; first < blocks; first += lanes) {
        const size_t count = std::min<size_t>(lanes, blocks - first);
        for (int place = 0; place < places; place += 16) {
            transpose(
                [&](int i) { return &from[std::min(place + i, places - 1) * blocks + first]; }, 16,
                words);
            for (size_t i = 0; i < count; ++i)
                hwy::CopyBytes<16>(words + 4 * i, to + (first + i) * stride + place);
        }
    }
#endif
}

template <class A>
struct layer_job {
    using T = typename A::value;

    template <int Degree>
    static HWY_NOINLINE void run(int degree, const layer_view<T>* view, bool first, void* scratch)
    {
        const layer_view<T> layer = *view;
        const auto keep = Set(typename A::D(), first ? 0 : -1);
        T* starts[Degree ? Degree : 1];
        std::copy_n(layer.posteriors, Degree, starts);
        for (int at = 0; at < layer.size; at += A::lanes)
            update_check<A, Degree>(
                degree, [&](size_t i) { return (Degree ? starts[i] : layer.posteriors[i]) + at; },
                [&](size_t i) { return layer.messages + i * layer.stride + at; }, keep, scratch);
    }
};

template <class A>
void update_layer(const layer_view<typename A::value>& layer, bool first, void* scratch)
{
    for_degree<layer_job<A>>(layer.degree, &layer, first, scratch);
}

template <class T>
void merge(const T* before, const T* after, T* posteriors, T* messages, int size)
{
    const typename vectors<T>::D d;
    for (int at = 0; at < size; at += vectors<T>::lanes) {
        const auto change = Load(d, after + at) - Load(d, before + at);
        const auto lost = change - add_to_posterior<vectors<T>>(posteriors + at, change);
        Store(Load(d, messages + at) - lost, d, messages + at);
    }
}

template <class T>
bool violated(const layer_view<T>& layer)
{
    const typename vectors<T>::D d;
    for (int at = 0; at < layer.size; at += vectors<T>::lanes) {
        auto parity = Zero(d);
        for (int i = 0; i < layer.degree; ++i)
            parity = Xor(parity, LoadU(d, layer.posteriors[i] + at));
        const size_t valid = std::min<size_t>(layer.size - at, vectors<T>::lanes);
        if (!AllFalse(d, And(FirstN(d, valid), parity < Zero(d))))
            return true;
    }
    return false;
}

kernels make_kernels(bool min_sum)
{
    return {HWY_TARGET == HWY_AVX3 ? "AVX-512" : hwy::TargetName(HWY_TARGET),
            lanes,
            sanitise,
            min_sum ? sweep<min_sum_8> : sweep<sum_product_8>,
            admit,
            pack_signs,
            find_failing,
            extract_bits,
            deal,
            {min_sum ? update_layer<min_sum_8> : update_layer<sum_product_8>, merge<int8_t>,
             violated<int8_t>},
            {update_layer<sum_product_16>, merge<int16_t>, violated<int16_t>}};
}

} // namespace
} // namespace gr::mcla::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mcla
{

HWY_EXPORT(make_kernels);

kernels select_kernels(bool min_sum) { return HWY_DYNAMIC_DISPATCH(make_kernels)(min_sum); }

} // namespace gr::mcla
#endif
