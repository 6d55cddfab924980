// SPDX-License-Identifier: GPL-3.0-or-later
// Progressive edge growth (Hu, Eleftheriou and Arnold, 2005), with searches of bounded size so
// that time grows linearly with the edges.
//
// Built-in names such as regular-3-6-10000 mean its output, which must therefore never change.
#pragma once

#include <gnuradio/mcla/ensemble.h>

#include "code/parity_matrix.h"

namespace gr::mcla
{

/// Columns come in order of falling degree. It avoids 4-cycles where it can; with
/// `forbid_4_cycles` it throws rather than leave one.
parity_matrix grow_matrix(const ensemble& profile, int64_t n, uint64_t seed, bool forbid_4_cycles);

} // namespace gr::mcla
