// SPDX-License-Identifier: GPL-3.0-or-later
// Blocks of random numbers, each a pure function of a key. Any part of a stream can therefore be
// drawn on its own, and every instruction set gives the same bits.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::mcla
{

constexpr size_t random_block = 1024;

/// Standard normal numbers, whose tails reach 9.3 deviations.
void draw_normal(uint64_t key, float* out);

/// Rayleigh numbers of unit power.
void draw_rayleigh(uint64_t key, float* out);

} // namespace gr::mcla
