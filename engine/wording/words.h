// A passage as the words that say something, each with its kind. Fillers and date stamps are left out.
#pragma once

#include <iterator>
#include <string_view>

#include "wording/lexicon.h"

namespace seqdiv {

// The strongest break before a word. From `colon` on, the word opens a clause.
enum class Pause : std::uint8_t { nothing, comma, colon, clause, sentence };

// Texts are measured in quarters of a word, so that limits hold in every script. In scripts without spaces
// each character is taken as a word: an ideograph of size 2, and any other letter of size 1.
inline constexpr Index word_size = 4;

struct Word {
    Key meaning = 0;          // the same for "five" and "5", or for "km" and "kilometres"
    Key stem = 0;             // the same, too, for most forms of one word
    std::uint64_t sense = 0;  // as in the lexicon; for a number, its digits without the point
    Index start = 0;          // where its characters are
    std::uint32_t length = 0;
    std::uint8_t decimals = 0;
    std::uint8_t size = word_size;
    WordKind kind = WordKind::plain;
    Pause pause = Pause::nothing;
    bool is_first = false;  // in its clause, where a capital need not be a name's

    bool is_spelt = false;  // a number in letters
    bool is_negative = false;
    bool is_dateline = false;  // part of a date that may be the document's own

    [[nodiscard]] bool opens_clause() const { return pause >= Pause::colon; }
};

using Words = std::span<const Word>;

inline Index size_of(Words words) {
    Index size = 0;
    for (const Word& word : words) {
        size += word.size;
    }
    return size;
}

// Whether a word of one of the kinds is there, outside a dateline.
template <class... Kinds>
bool has(Words words, Kinds... kinds) {
    return std::ranges::any_of(
        words, [=](const Word& word) { return ((word.kind == kinds) || ...) && !word.is_dateline; });
}

// The meanings or the stems of some words.
class WordSet {
public:
    WordSet(Words words, Key Word::* key) : key_(key), keys_(words.size()) {
        for (const Word& word : words) {
            keys_[word.*key] = true;
        }
    }

    [[nodiscard]] bool holds(const Word& word) const { return keys_.find(word.*key_) != nullptr; }

    // Those of `words` that the set lacks.
    [[nodiscard]] std::vector<Word> lacks(Words words) const {
        std::vector<Word> lacking;
        lacking.reserve(words.size());
        std::ranges::copy_if(words, std::back_inserter(lacking),
                             [this](const Word& word) { return !holds(word); });
        return lacking;
    }

private:
    Key Word::* key_;
    KeyTable<bool> keys_;
};

inline bool is_one_of(Character character, std::u32string_view some) {
    return some.find(character.folded()) != std::u32string_view::npos;
}

struct Passage {
    Text text;
    std::vector<Word> words;
    Key spelling =
        empty_key;  // of all its words, so the same for texts that differ in case or punctuation alone
    std::uint64_t fillers = 0;  // a bit for each filler that it has, articles aside
    Index count = 0;            // of its words, fillers included
    bool is_title = true;       // no sentence ends in it
};

Passage read_words(Text text, const Lexicon& lexicon);

}  // namespace seqdiv
