// The words that the engine knows. They are listed in seqdiv/items/lexicon.txt.
#pragma once

#include "spaces/passages.h"
#include "wording/key_table.h"

namespace seqdiv {

// The sections of lexicon.txt, with `plain` and `name` for the words that it does not list.
enum class WordKind : std::uint8_t {
    plain,
    filler,
    colour,
    stamp,
    page,
    link,
    german,
    negation,
    opposite,
    name,
    number,
    multiplier,
    month,
    weekday,
    unit
};

class Lexicon {
public:
    struct Entry {
        WordKind kind = WordKind::plain;
        std::uint32_t sense = 0;  // a number's value, or which unit, weekday, opposite or filler this is
    };

    Lexicon(Text all, Indices starts, Indices kinds, Indices senses) : entries_(all.size()) {
        for (Index word = 0; word < kinds.size(); ++word) {
            const bool is_unspaced = all[starts[word]].role() >= Role::ideograph;
            Key key = empty_key;
            for (Index at = starts[word]; at < starts[word + 1]; ++at) {
                key = extended(key, all[at].folded());
                if (is_unspaced) {
                    entries_[key];
                }
            }
            entries_[key] = {static_cast<WordKind>(kinds[word]), static_cast<std::uint32_t>(senses[word])};
        }
    }

    // The beginning of an unspaced word has a plain entry, which tells a reader to read on.
    [[nodiscard]] const Entry* find(Key spelling) const { return entries_.find(spelling); }

private:
    KeyTable<Entry> entries_;
};

}  // namespace seqdiv
