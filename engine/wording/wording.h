// What the wording of two passages says about their overlap, which corrects what their distance says.
//
// Vectors put "revenue was 41 million" and "revenue was 47 million" closer than many a true copy, and a
// sentence far from the paragraph that holds it. So signs of different facts cap the overlap, and containment
// raises it.
#pragma once

#include <unordered_map>

#include "wording/words.h"

namespace seqdiv {

// It serves one list on one thread, and remembers the words of the passages that it has read.
class Wording {
public:
    // `list` is the passages of the list.
    Wording(const Passages& passages, Indices list) : passages_(passages), list_(list.begin(), list.end()) {}

    // How far `later` repeats `earlier`, from 0 to 1, given the overlap that some measure of likeness gave.
    double corrected(Index earlier, Index later, double overlap);

    // Whether two passages are the same but for case and punctuation. Under three words, the distance must
    // agree.
    bool are_identical(Index a, Index b, double distance);

    [[nodiscard]] bool is_blank(Index passage) { return read(passage).passage.spelling == empty_key; }

    struct Reading {
        Passage passage;
        WordSet stems;
        Index size;
    };

private:
    const Reading& read(Index passage);
    // The passages of the list that give this one when up to a third of their words are cut.
    const std::vector<Index>& sources(Index passage);
    bool share_a_source(Index a, Index b);

    const Passages& passages_;
    std::vector<Index> list_;
    std::unordered_map<Index, std::vector<Index>> sources_;
    std::unordered_map<Index, Reading> readings_;
};

}  // namespace seqdiv
