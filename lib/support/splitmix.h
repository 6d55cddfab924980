// SPDX-License-Identifier: GPL-3.0-or-later
// SplitMix64 (Steele, Lea and Flood, 2014). Unlike <random>'s distributions it gives the same
// numbers on every platform, which built-in codes and seeded runs rely on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace gr::mcla
{

class splitmix
{
public:
    explicit splitmix(uint64_t seed) : d_state(seed) {}

    uint64_t operator()()
    {
        uint64_t z = d_state += 0x9e3779b97f4a7c15U;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
        z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
        return z ^ (z >> 31);
    }

    /// A number in [0, bound), for a bound below 2^32.
    size_t below(size_t bound) { return (((*this)() >> 32) * bound) >> 32; }

    template <class T>
    void shuffle(std::vector<T>& items)
    {
        for (size_t i = items.size(); i > 1; --i)
            std::swap(items[i - 1], items[below(i)]);
    }

private:
    uint64_t d_state;
};

/// A seed for one of many independent streams under a parent seed.
inline uint64_t derive_seed(uint64_t parent, uint64_t child)
{
    return splitmix(splitmix(parent)() ^ child)();
}

} // namespace gr::mcla
