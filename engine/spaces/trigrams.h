// How often each text holds each run of three characters.
#pragma once

#include <vector>

#include "spaces/passages.h"

namespace seqdiv {

struct Trigrams {
    struct Entry {
        std::uint32_t trigram;  // numbered from 0, in the order of first appearance
        std::uint32_t amount;
    };

    std::vector<Entry> entries;
    std::vector<Index> starts{0};        // text a has the entries from starts[a] to starts[a + 1]
    std::vector<std::uint32_t> holders;  // for each trigram, the number of texts that hold it

    [[nodiscard]] Index texts() const { return starts.size() - 1; }

    [[nodiscard]] std::span<Entry> of(Index text) {
        return std::span(entries).subspan(starts[text], starts[text + 1] - starts[text]);
    }

    [[nodiscard]] std::span<const Entry> of(Index text) const {
        return std::span(entries).subspan(starts[text], starts[text + 1] - starts[text]);
    }
};

// A run of spaces and punctuation counts as one space. Each text is read with a space at either end, so that
// a single character makes a trigram.
Trigrams count_trigrams(const Passages& passages);

// 1 - cos between the texts' TF-IDF vectors.
std::shared_ptr<const Space> trigram_space(Trigrams counted);

}  // namespace seqdiv
