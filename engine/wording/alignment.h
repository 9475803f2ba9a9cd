// Where two runs of words agree, and what each has in the gaps between.
#pragma once

#include "wording/words.h"

namespace seqdiv {

// A few words, and about a sentence.
inline constexpr Index phrase_size = 3 * word_size;
inline constexpr Index sentence_size = 10 * word_size;

// Two texts, or parts of them. `a` is always the earlier text and `b` the later one.
struct Pair {
    Words a;
    Words b;
};

// A place where two texts differ, with the words that only one of them has there.
struct Gap {
    std::vector<Word> a;
    std::vector<Word> b;

    [[nodiscard]] bool is_substitution() const { return !a.empty() && !b.empty(); }
    [[nodiscard]] bool is_dateline() const {
        return std::ranges::all_of(a, &Word::is_dateline) && std::ranges::all_of(b, &Word::is_dateline);
    }

    void add(const Gap& other) {
        a.insert(a.end(), other.a.begin(), other.a.end());
        b.insert(b.end(), other.b.begin(), other.b.end());
    }
};

struct Alignment {
    std::vector<Gap> gaps;
    Index quoted = 0;  // the size of b's words that lie in runs which a has too, in any order
    bool is_parallel =
        false;  // the texts go word for word, with short stretches replaced by words of like kinds
};

// How many words both begin with.
Index common_start(Words a, Words b);

// The two texts without the heading and the footer that they share.
Pair bodies(Pair texts);

// Whether cutting words from `whole` can give `part`.
bool is_cut_from(Words part, Words whole);

// It takes time in line with the texts' lengths.
Alignment align(Pair texts);

}  // namespace seqdiv
