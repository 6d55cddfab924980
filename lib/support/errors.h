// SPDX-License-Identifier: GPL-3.0-or-later
// Builds the two kinds of exception that the library throws.
#pragma once

#include <cerrno>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

namespace gr::mcla
{

template <class... Parts>
std::string join(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    (text << ... << parts);
    return text.str();
}

template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    throw std::invalid_argument(join(parts...));
}

/// Write the condition so that NaN fails it.
template <class... Parts>
void require(bool condition, const Parts&... parts)
{
    if (!condition)
        refuse(parts...);
}

template <class T>
T in_range(const char* what, T value, std::common_type_t<T> low, std::common_type_t<T> high)
{
    require(value >= low && value <= high, what, " must be between ", low, " and ", high, ", not ",
            value);
    return value;
}

/// Throws the current errno, with what was being done to which file.
[[noreturn]] inline void file_failure(const char* action, const std::string& path)
{
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(), join("cannot ", action, " ", path));
}

/// Quotes users' text for a message: short, and without control characters.
inline std::string quote(std::string_view text)
{
    constexpr size_t longest = 60;
    std::string quoted = "'";
    for (const char c : text.substr(0, longest))
        quoted += static_cast<unsigned char>(c) < ' ' ? '?' : c;
    return quoted + (text.size() > longest ? "...'" : "'");
}

} // namespace gr::mcla
