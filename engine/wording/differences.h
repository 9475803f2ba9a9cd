// Signs that two texts state different facts. Each function gives the most overlap that its sign allows.
#pragma once

#include "wording/alignment.h"

namespace seqdiv {

// By how sure the sign is. To drop a fact does more harm than to keep a copy, so a fair sign counts for much.
inline constexpr double certain_sign = 0.02;
inline constexpr double strong_sign = 0.15;
inline constexpr double likely_sign = 0.2;
inline constexpr double possible_sign = 0.5;
inline constexpr double doubtful_sign = 0.9;

// Whether the gap holds one long plain word in two spellings, one edit apart: "colour" and "color".
bool is_respelling(const Gap& gap, Text a, Text b);

struct LikeTexts {
    const Alignment& alignment;
    const Gap& all;    // the words of all the gaps
    bool is_long;      // a whole sentence or more agrees
    bool is_template;  // the fillers agree, and most of the words, even without a shared heading
    bool are_titles;
    Index last_word;  // where the later text's last word starts
};

// For texts in like wording: one number, name or unit in place of another, a negation, or an opposite.
double by_substitutions(const LikeTexts& texts);

// The same opening and then two numbers, as in "Fitting the door, step 2".
double by_numbering(Pair bodies);

// The same names in other roles, as in "from Oslo to New York".
double by_roles(Pair bodies);

// One word more. In equally long texts it stands for a filler, as "off" does for "on". Else it may narrow the
// subject, as in "the Nimbus 5 Pro kettle".
double by_insertion(Pair bodies, bool are_equally_long);

// Numbers and dates that only one of the texts has, wherever they stand.
double by_own_numbers(const Gap& own);

// Likewise names, negations and opposites. `shared` is the share of the words that both texts have.
double by_own_words(const Gap& own, double shared, bool is_german);

}  // namespace seqdiv
