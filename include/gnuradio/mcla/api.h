// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Marks what the shared library exports.
///
/// Errors are the same throughout: a bad argument or a broken file throws
/// std::invalid_argument (ValueError in Python), and a file that cannot be read or written
/// throws std::system_error (OSError).
#define MCLA_API __attribute__((visibility("default")))
