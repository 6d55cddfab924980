// SPDX-License-Identifier: GPL-3.0-or-later
// Sixteen xoshiro128++ generators (Blackman and Vigna, 2021) feed the Box-Muller transform.
// The logarithm and sine are series in plain multiplies and adds, because Highway's own round
// differently where the processor has fused multiply-add.
#include "channel/random.h"

#include "support/splitmix.h"

#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/random.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mcla::HWY_NAMESPACE
{
namespace
{

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t generators = 16;
constexpr hn::CappedTag<float, generators> df;
constexpr hn::RebindToUnsigned<decltype(df)> du;
constexpr hn::RebindToSigned<decltype(df)> di;
using floats = hn::Vec<decltype(df)>;
using words = hn::Vec<decltype(du)>;

template <size_t Count>
HWY_INLINE void draw_words(uint64_t key, std::array<uint32_t, Count>& out)
{
    std::array<uint32_t, 4 * generators> seeds;
    splitmix random(key);
    for (size_t i = 0; i < seeds.size(); i += 2) {
        const uint64_t pair = random();
        seeds[i] = static_cast<uint32_t>(pair);
        seeds[i + 1] = static_cast<uint32_t>(pair >> 32);
    }
    for (size_t lane = 0; lane < generators; lane += Lanes(du)) {
        words a = LoadU(du, &seeds[lane]);
        words b = LoadU(du, &seeds[lane + generators]);
        words c = LoadU(du, &seeds[lane + 2 * generators]);
        words d = LoadU(du, &seeds[lane + 3 * generators]);
        for (size_t i = lane; i < Count; i += generators) {
            StoreU(hn::RotateRight<25>(a + d) + a, du, &out[i]);
            const words shifted = hn::ShiftLeft<9>(b);
            c = c ^ a;
            d = d ^ b;
            b = b ^ c;
            a = a ^ d;
            c = c ^ shifted;
            d = hn::RotateRight<21>(d);
        }
    }
}

HWY_INLINE floats constant(double value) { return Set(df, static_cast<float>(value)); }

/// The top 31 bits as a number in [0, 1].
HWY_INLINE floats fraction(words w)
{
    return ConvertTo(df, BitCast(di, hn::ShiftRight<1>(w))) * constant(0x1p-31);
}

/// -ln x for x in (0, 1]: x = m 2^e with m near 1, and ln m = 2 atanh((m - 1)/(m + 1)).
HWY_INLINE floats minus_log(floats x)
{
    const auto exponent = hn::ShiftRight<23>(BitCast(di, x) - Set(di, 0x3f3504f3));
    const floats m = BitCast(df, BitCast(di, x) - hn::ShiftLeft<23>(exponent));
    const floats s = (constant(1) - m) / (constant(1) + m);
    const floats z = s * s;
    const floats series =
        constant(2) + z * (constant(2. / 3) + z * (constant(2. / 5) + z * constant(2. / 7)));
    return s * series - ConvertTo(df, exponent) * constant(M_LN2);
}

void normal(uint64_t key, float* out)
{
    constexpr size_t pairs = random_block / 2;
    std::array<uint32_t, 3 * pairs> w;
    draw_words(key, w);
    for (size_t i = 0; i < pairs; i += Lanes(df)) {
        // 62 bits go into the radius, which sets how far the tails reach.
        const floats fine = fraction(LoadU(du, &w[i + pairs])) * constant(0x1p-31);
        const floats u = fraction(LoadU(du, &w[i])) + (fine + constant(0x1p-63));
        const floats radius = Sqrt(constant(2) * minus_log(u));
        // Twice an angle within 45 degrees of zero covers half the circle; one bit picks the half.
        const words angle = LoadU(du, &w[i + 2 * pairs]);
        const floats signed_radius = Xor(radius, BitCast(df, hn::ShiftLeft<31>(angle)));
        const floats x = (fraction(angle) - constant(0.5)) * constant(M_PI_2);
        const floats z = x * x;
        const floats sine =
            x + x * z * (constant(-1. / 6) + z * (constant(1. / 120) + z * constant(-1. / 5040)));
        const floats square = sine * sine;
        const floats twice = signed_radius + signed_radius;
        StoreU(signed_radius - twice * square, df, out + i);
        StoreU(twice * sine * Sqrt(constant(1) - square), df, out + pairs + i);
    }
}

void rayleigh(uint64_t key, float* out)
{
    std::array<uint32_t, random_block> w;
    draw_words(key, w);
    for (size_t i = 0; i < random_block; i += Lanes(df))
        StoreU(Sqrt(minus_log(fraction(LoadU(du, &w[i])) + constant(0x1p-32))), df, out + i);
}

} // namespace
} // namespace gr::mcla::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mcla
{

HWY_EXPORT(normal);
HWY_EXPORT(rayleigh);

void draw_normal(uint64_t key, float* out) { HWY_DYNAMIC_DISPATCH(normal)(key, out); }

void draw_rayleigh(uint64_t key, float* out) { HWY_DYNAMIC_DISPATCH(rayleigh)(key, out); }

} // namespace gr::mcla
#endif
