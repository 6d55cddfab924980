// SPDX-License-Identifier: GPL-3.0-or-later
// The layered update of one check in every lane (Hocevar, 2004), for any arithmetic.

#if defined(MCLA_CHECK_NODE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MCLA_CHECK_NODE_INL_H
#undef MCLA_CHECK_NODE_INL_H
#else
#define MCLA_CHECK_NODE_INL_H
#endif

#include "decoder/arithmetic-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mcla::HWY_NAMESPACE
{

/// Adds `change` to a posterior, and returns how much of it fitted. A message records only that
/// much, so a posterior is always the channel plus its messages, and saturation loses nothing.
template <class A>
HWY_INLINE typename A::V add_to_posterior(typename A::value* posterior, typename A::V change)
{
    const typename A::D d;
    const auto before = LoadU(d, posterior);
    const auto after = SaturatedAdd(before, change);
    StoreU(after, d, posterior);
    return after - before;
}

/// `Degree` is the check's degree, or 0 to take `degree` and to work in `scratch`.
/// posterior(i) and message(i) give the addresses for edge i. Where `keep` is zero, the old
/// messages count as zero.
template <class A, int Degree, class Posterior, class Message>
HWY_INLINE void update_check(int degree, Posterior posterior, Message message, typename A::V keep,
                             void* scratch)
{
    using U = typename A::U;
    using V = typename A::V;
    const typename A::D d;
    const int n = Degree ? Degree : degree;
    U local[Degree ? 6 * Degree : 1];
    // A binary tree in heap order, with the edges as leaves n to 2n - 1.
    U* const below = Degree ? local : static_cast<U*>(scratch);
    U* const outside = below + 2 * n;
    U* const incoming = outside + 2 * n;
    U* const old = incoming + n;

    V signs = Zero(d);
#pragma GCC unroll 10
    for (int i = 0; i < n; ++i) {
        const V last = And(Load(d, message(i)), keep);
        const V value = SaturatedSub(LoadU(d, posterior(i)), last);
        signs = Xor(signs, value);
        old[i] = BitCast(typename A::DU(), last);
        incoming[i] = BitCast(typename A::DU(), value);
        below[n + i] = A::enter(value);
    }
#pragma GCC unroll 10
    for (int i = n - 1; i > 1; --i)
        below[i] = A::combine(below[2 * i], below[2 * i + 1]);
    // Box-plus never exceeds its inputs, so a cap at the root holds for every leaf.
    const U cap = Set(typename A::DU(), fixed_point<typename A::value>::message_cap + A::bias);
    if (n == 1) {
        outside[1] = cap;
    } else {
        outside[2] = Min(below[3], cap);
        outside[3] = Min(below[2], cap);
    }
#pragma GCC unroll 10
    for (int i = 2; i < n; ++i) {
        outside[2 * i] = A::combine(outside[i], below[2 * i + 1]);
        outside[2 * i + 1] = A::combine(outside[i], below[2 * i]);
    }
#pragma GCC unroll 10
    for (int i = 0; i < n; ++i) {
        const V sign = Xor(signs, BitCast(d, incoming[i]));
        const V fresh = A::with_sign_of(sign, A::leave(outside[n + i]));
        const V last = BitCast(d, old[i]);
        Store(last + add_to_posterior<A>(posterior(i), SaturatedSub(fresh, last)), d, message(i));
    }
}

/// Calls Job::run<Degree>(degree, ...), specialised where the degree is a common one.
template <class Job, int Degree = 3, class... Arguments>
HWY_INLINE void for_degree(int degree, Arguments... arguments)
{
    if constexpr (Degree > 10)
        Job::template run<0>(degree, arguments...);
    else if (degree == Degree)
        Job::template run<Degree>(degree, arguments...);
    else
        for_degree<Job, Degree + 1>(degree, arguments...);
}

} // namespace gr::mcla::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
