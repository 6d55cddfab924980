// SPDX-License-Identifier: GPL-3.0-or-later
// Expands the tables under tables/ into the codes of DVB-S2, IEEE 802.11n and CCSDS.
#include "code/circulants.h"
#include "code/code_definition.h"
#include "support/errors.h"

#include <algorithm>
#include <numeric>

namespace gr::mcla
{
namespace
{

constexpr std::string_view tables =
#include "standard_tables.inc"
    ;

using list = std::vector<int>;

/// The lines of a [section], each as its comma-separated lists.
std::vector<std::vector<list>> section(const std::string& name)
{
    const size_t start = tables.find('\n', tables.find("[" + name + "]"));
    std::istringstream text(std::string(tables.substr(start, tables.find("\n\n", start) - start)));
    std::vector<std::vector<list>> lines;
    for (std::string line; std::getline(text >> std::ws, line);) {
        lines.emplace_back();
        std::istringstream words(line);
        for (std::string word; words >> word;) {
            lines.back().emplace_back();
            std::istringstream numbers(word);
            for (std::string number; std::getline(numbers, number, ',');)
                lines.back().back().push_back(std::stoi(number));
        }
    }
    return lines;
}

std::vector<list> lists_of(const std::string& name)
{
    std::vector<list> lists;
    for (const auto& line : section(name))
        lists.insert(lists.end(), line.begin(), line.end());
    return lists;
}

int length_in(const std::string& name) { return std::stoi(name.substr(name.find('-') + 1)); }

code_definition from_prototype(const std::string& name, int n, int blocks)
{
    circulant_form form{n / blocks, blocks, {}};
    for (const auto& line : section(name)) {
        form.layers.emplace_back();
        for (const list& entry : line)
            form.layers.back().push_back({entry[0], entry[1]});
    }
    return code_definition(form.expand());
}

code_definition dvbs2(const std::string& name)
{
    constexpr int size = 360;
    const auto groups = lists_of(name);
    const auto data_blocks = static_cast<int>(groups.size());
    circulant_form form{size, length_in(name) / size, {}, true};
    const int q = form.blocks - data_blocks;
    form.layers.resize(q);
    for (int block = 0; block < data_blocks; ++block)
        for (const int address : groups[block])
            form.layers[address % q].push_back({block, (size - address / q) % size});
    // The accumulator: check j joins parity bits j and j - 1.
    for (int layer = 0; layer < q; ++layer) {
        form.layers[layer].push_back({data_blocks + layer, 0});
        form.layers[layer].push_back(layer > 0 ? circulant{data_blocks + layer - 1, 0}
                                               : circulant{form.blocks - 1, size - 1, 0});
    }
    return code_definition(form.expand());
}

code_definition ar4ja(const std::string& name)
{
    // Three block rows. An entry lists the permutations that are summed there; 0 is the identity.
    // Rate 4/5 uses all 11 block columns, rate 2/3 the last 7, and rate 1/2 the last 5.
    const std::vector<std::vector<list>> prototype = {
        {{}, {}, {}, {}, {}, {}, {}, {}, {0}, {}, {0, 1}},
        {{21, 22, 23}, {0}, {15, 16, 17}, {0}, {9, 10, 11}, {0}, {0}, {0}, {}, {0}, {2, 3, 4}},
        {{0}, {24, 25, 26}, {0}, {18, 19, 20}, {0}, {12, 13, 14}, {0}, {5, 6}, {}, {7, 8}, {0}}};
    const int data_blocks = 2 * (name[name.size() - 3] - '0');
    const int m = length_in(name) / data_blocks;
    const auto permutations = lists_of(join("M=", m));

    // Each permutation is four circulants of a quarter of its size.
    circulant_form form{m / 4, 4 * (data_blocks + 3), {}};
    for (const auto& row : prototype) {
        for (int j = 0; j < 4; ++j) {
            auto& layer = form.layers.emplace_back();
            for (int block = 0; block < data_blocks + 3; ++block) {
                for (const int k : row[8 - data_blocks + block]) {
                    const list p = k == 0 ? list(5, 0) : permutations[k - 1];
                    layer.push_back({4 * block + (p[0] + j) % 4, p[1 + j] % form.size});
                }
            }
        }
    }
    code_definition code(form.expand());
    code.punctured.resize(m);
    std::iota(code.punctured.begin(), code.punctured.end(), (data_blocks + 2) * m);
    return code;
}

} // namespace

std::vector<std::string> standard_names()
{
    std::vector<std::string> names;
    for (size_t at = 0; (at = tables.find("\n[", at)) != std::string_view::npos;) {
        at += 2;
        if (tables.substr(at, 2) != "M=")
            names.emplace_back(tables.substr(at, tables.find(']', at) - at));
    }
    for (const int k : {1024, 4096, 16384})
        for (const char* rate : {"1/2", "2/3", "4/5"})
            names.push_back(join("ar4ja-", k, "-", rate));
    return names;
}

std::optional<code_definition> standard_code(const std::string& name)
{
    const auto names = standard_names();
    if (std::find(names.begin(), names.end(), name) == names.end())
        return std::nullopt;
    const std::string family = name.substr(0, name.find('-'));
    if (family == "dvbs2")
        return dvbs2(name);
    if (family == "ar4ja")
        return ar4ja(name);
    if (family == "wifi")
        return from_prototype(name, length_in(name), 24);
    return from_prototype(name, std::stoi(name.substr(name.rfind('-') + 1)), 8);
}

} // namespace gr::mcla
