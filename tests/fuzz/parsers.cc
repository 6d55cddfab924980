// SPDX-License-Identifier: GPL-3.0-or-later
// The libFuzzer target: a file is refused with std::invalid_argument, or gives a matrix that every
// format writes and reads back unchanged.
#include "channel/fading_law.h"
#include "code/code_data.h"
#include "support/files.h"

using namespace gr::mcla;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    const std::string bytes(data, data + size);
    try {
        make_measured(parse_gains(decode_text(bytes, "gains"), "gains"));
    } catch (const std::invalid_argument&) {
    }
    std::optional<code_data> code;
    try {
        code_definition parsed = parse_matrix(decode_text(bytes, "matrix"), "matrix");
        if (parsed.h.columns.size() > 300 || parsed.h.rows.size() > 300)
            return 0; // large ones would only slow the search
        code.emplace("matrix", std::move(parsed));
    } catch (const std::invalid_argument&) {
        return 0;
    }
    for (const char* format : {"alist", "qc", "mtx", "csv", "txt"})
        if (!(parse_matrix(format_matrix(code->definition, format), std::string("copy.") + format)
                  .h.rows == code->definition.h.rows))
            std::abort();
    return 0;
}
