// Numbers by their values, so that "1,000", "1.000" and "one thousand" are one word.
#pragma once

#include "wording/words.h"

namespace seqdiv {

// Where the number in digits that starts at `at` ends, or `at` if none starts there.
Index number_end(Text text, Index at);

// Appends the number that `word` locates, or the three of a date such as 12.03.2024.
void append_numbers(Text text, Word word, std::vector<Word>& words);

Key number_meaning(const Word& word);

// Makes one word of "two hundred" or "3.4 million", and then of "twenty eight".
void join_numbers(std::vector<Word>& words);

}  // namespace seqdiv
