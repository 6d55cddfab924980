// SPDX-License-Identifier: GPL-3.0-or-later
// The one place where users' text files are read and written.
#pragma once

#include <gnuradio/mcla/api.h>

#include <string>

namespace gr::mcla
{

/// Turns UTF-16 and UTF-32 into UTF-8, drops a byte-order mark, and ends lines with '\n'.
/// Bytes of legacy code pages pass through. `name` is for messages.
std::string decode_text(std::string bytes, const std::string& name);

/// Reads a file of at most limits::file_bytes through decode_text().
MCLA_API std::string read_text(const std::string& path);

/// Replaces a file in one step: after a crash or a full disk it is either old or new.
MCLA_API void write_whole(const std::string& path, const std::string& content);

/// The file name's ending in lower case, without the dot.
std::string suffix_of(const std::string& path);

} // namespace gr::mcla
