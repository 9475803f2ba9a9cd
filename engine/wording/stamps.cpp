#include "wording/stamps.h"

namespace seqdiv {
namespace {

using enum WordKind;

bool is_year(const Word& word) {
    return word.kind == number && word.decimals == 0 && word.sense >= 1900 && word.sense < 2100;
}

bool is_of_a_date(const Word& word) {
    return word.kind == number || word.kind == month || word.kind == weekday;
}

// Words of one or two letters are the "de", "le" and "pm" of any language.
bool fits_a_stamp(const Word& word) {
    return is_of_a_date(word) || word.kind == stamp || word.kind == page || word.kind == link ||
           (word.size == word_size && word.length <= 2 && word.kind != negation);
}

// How many words a stamp takes at the front of `words`. It may end in a name, and must end with a clause.
Index stamp_length(Words words) {
    Index end = 0;
    while (end < words.size() && fits_a_stamp(words[end]) &&
           (end == 0 || words[end].pause != Pause::sentence)) {
        ++end;
    }
    while (end < words.size() && words[end].kind == name && !words[end].opens_clause()) {
        ++end;
    }
    while (end > 0 && end < words.size() && !words[end].opens_clause()) {
        --end;
    }
    const Words found = words.first(end);
    const bool is_dated = has(found, stamp) && (has(found, month) || std::ranges::any_of(found, is_year) ||
                                                std::ranges::count_if(found, is_of_a_date) >= 3);
    const bool is_page =
        has(found, page) && has(found, number) && std::ranges::all_of(found, [](const Word& word) {
            return word.kind == page || word.kind == number || word.kind == link;
        });
    return is_dated || is_page ? end : 0;
}

}  // namespace

void drop_stamps(std::vector<Word>& words) {
    if (!has(words, stamp, page)) {
        return;
    }
    constexpr Index longest = 24;
    std::vector<Word> kept;
    for (Index at = 0; at < words.size();) {
        const Words rest = Words(words).subspan(at, std::min(longest, words.size() - at));
        const Index length = words[at].opens_clause() ? stamp_length(rest) : 0;
        if (length > 0 && length < longest) {
            at += length;
        } else {
            kept.push_back(words[at++]);
        }
    }
    if (size_of(kept) >= 3 * word_size) {
        words = std::move(kept);
    }
}

void mark_dateline(std::span<Word> words) {
    Index start = excess(words.size(), 1);
    while (start > 0 && words[start].pause != Pause::sentence) {
        --start;
    }
    const std::span<Word> last = words.subspan(start);
    const auto dates = static_cast<Index>(std::ranges::count_if(last, is_of_a_date));
    if (dates < 2 || std::ranges::none_of(last, is_year)) {
        return;
    }
    const Index others = size_of(last) - dates * word_size;
    const Index body = size_of(words.first(start));
    // After a plain word or a colon, the date is that of something in the text, such as a deadline.
    const Pause before = std::ranges::find_if(last, is_of_a_date)->pause;
    const bool stands_apart = before != Pause::nothing && before != Pause::colon && others <= 3 * word_size &&
                              body >= 8 * word_size;
    if (stands_apart || (has(last, stamp) && others <= 6 * word_size && body >= 4 * word_size)) {
        for (Word& word : last) {
            word.is_dateline = is_of_a_date(word);
        }
    }
}

}  // namespace seqdiv
