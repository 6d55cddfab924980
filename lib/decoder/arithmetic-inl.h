// SPDX-License-Identifier: GPL-3.0-or-later
// The arithmetic of a check node on magnitudes, for one Highway target. Each kind offers
//   enter(value)   the magnitude of an incoming message, in the kind's own domain
//   combine(a, b)  box-plus in that domain
//   leave(a)       back to the magnitude of an outgoing message
//   bias           what leave() takes off a large value

#if defined(MCLA_ARITHMETIC_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MCLA_ARITHMETIC_INL_H
#undef MCLA_ARITHMETIC_INL_H
#else
#define MCLA_ARITHMETIC_INL_H
#endif

#include "decoder/fixed_point.h"

#include <hwy/highway.h>

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::mcla::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

template <class T>
struct vectors {
    using value = T;
    using D = hn::ScalableTag<T>;
    using DU = hn::RebindToUnsigned<D>;
    using V = hn::Vec<D>;
    using U = hn::Vec<DU>;
    static constexpr size_t lanes = hn::MaxLanes(D());

    /// Read as unsigned, the most negative value has its true magnitude.
    static HWY_INLINE U magnitude(V v) { return BitCast(DU(), Abs(v)); }

    static HWY_INLINE V with_sign_of(V sign, U a)
    {
        const V positive = BitCast(D(), a);
#if HWY_TARGET == HWY_SSSE3 // where Highway 1.0.3 gets IfNegativeThenElse wrong for bytes
        return IfThenElse(sign < Zero(D()), Neg(positive), positive);
#else
        return IfNegativeThenElse(sign, Neg(positive), positive);
#endif
    }
};

/// Sum-product in 8 bits. With g(a) = -ln atanh(e^-a), box-plus is exactly
///     g(a [+] b) = min(g(a), g(b)) - ln(1 + e^-|g(a) - g(b)|),
/// which takes one table look-up where the usual form takes two. g is held with a bias of 5.
struct sum_product_8 : vectors<int8_t> {
    using table = std::array<uint8_t, 16>;
    static constexpr int bias = 5;
    // round(6 g(a/6)) + bias - a
    alignas(16) static constexpr table to_g = {0, 3, 4, 4, 4, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5};
    // round(6 ln(1 + e^(-d/6)))
    alignas(16) static constexpr table gap = {4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 0};
    // round(6 g^-1((x - bias - 0.3)/6)); the 0.3 offsets what the other two tables round up
    alignas(16) static constexpr table from_g = {0, 0, 0, 1, 1, 1, 2, 3, 3, 4, 5, 6, 7, 8, 9, 10};

    static HWY_INLINE U look_up(const table& entries, U index)
    {
#if HWY_TARGET == HWY_SCALAR
        return Set(DU(), entries[GetLane(index)]);
#else
        return TableLookupBytes(LoadDup128(DU(), entries.data()), index);
#endif
    }
    static HWY_INLINE U clamped(U index) { return Min(index, Set(DU(), 15)); }

    static HWY_INLINE U enter(V v) { return magnitude(v) + look_up(to_g, clamped(magnitude(v))); }

    static HWY_INLINE U combine(U a, U b)
    {
        const U low = Min(a, b);
        return SaturatedSub(low, look_up(gap, clamped(Max(a, b) - low)));
    }

    static HWY_INLINE U leave(U g)
    {
        // Past the table, g - bias exceeds every entry. Real shuffles give some entry or zero
        // there, so only the scalar look-up needs a clamp.
        const U index = HWY_TARGET == HWY_SCALAR ? clamped(g) : g;
        return Max(SaturatedSub(g, Set(DU(), bias)), look_up(from_g, index));
    }
};

/// Sum-product in 16 bits: a [+] b = min(a, b) + t(a + b) - t(|a - b|), where
/// t(x) = ln(1 + e^-x) is taken as ln 2 (1 - x/5.57)^4, which is within 0.02 of it.
struct sum_product_16 : vectors<int16_t> {
    static constexpr int bias = 0;

    static HWY_INLINE V correction(V x)
    {
        const V z = BitCast(D(), SaturatedSub(Set(DU(), 535), BitCast(DU(), x))) * Set(D(), 13);
        const V square = MulFixedPoint15(z, z);
        return MulFixedPoint15(square, square);
    }

    static HWY_INLINE U enter(V v)
    {
        return Min(magnitude(v), Set(DU(), fixed_point<int16_t>::certain));
    }

    static HWY_INLINE U combine(U first, U second)
    {
        const V a = BitCast(D(), first);
        const V b = BitCast(D(), second);
        const V low = Min(a, b);
        return SaturatedSub(BitCast(DU(), low + correction(a + b)),
                            BitCast(DU(), correction(Max(a, b) - low)));
    }

    static HWY_INLINE U leave(U a) { return a; }
};

/// Min-sum with an offset of 1/2.
struct min_sum_8 : vectors<int8_t> {
    static constexpr int bias = fixed_point<int8_t>::unit / 2;

    static HWY_INLINE U enter(V v) { return magnitude(v); }
    static HWY_INLINE U combine(U a, U b) { return Min(a, b); }
    static HWY_INLINE U leave(U a) { return SaturatedSub(a, Set(DU(), bias)); }
};

} // namespace gr::mcla::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
