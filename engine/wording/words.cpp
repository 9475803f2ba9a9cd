#include "wording/words.h"

#include "wording/numbers.h"
#include "wording/stamps.h"

namespace seqdiv {
namespace {

using enum WordKind;

Key key_of(Text text, Index start, Index end) {
    Key key = empty_key;
    for (Index at = start; at < end; ++at) {
        key = extended(key, text[at].folded());
    }
    return key;
}

constexpr Key key(std::string_view spelling) {
    Key result = empty_key;
    for (const char letter : spelling) {
        result = extended(result, static_cast<unsigned char>(letter));
    }
    return result;
}

bool is_letter(Character character) {
    return character.role() == Role::letter || character.role() == Role::capital;
}

// The break that a space or a mark of punctuation makes.
Pause pause_at(Text text, Index at) {
    const Role before = text[at - 1].role();
    const Role after = text[at + 1].role();
    switch (text[at].folded()) {
        case ' ':  // Thai has spaces only between clauses
            return (before == Role::unspaced || before == Role::mark) && after == Role::unspaced
                       ? Pause::clause
                       : Pause::nothing;
        case '.':
            return is_letter(text[at + 1]) || after == Role::digit ? Pause::nothing : Pause::sentence;
        case ':':
            return before == Role::digit && after == Role::digit ? Pause::nothing : Pause::colon;
        default:
            break;
    }
    // With the ideographic stop and comma, the danda, and the Arabic question mark and comma.
    if (is_one_of(text[at], U"\n!?()[]\u3002\u0964\u061F")) {
        return Pause::sentence;
    }
    if (is_one_of(text[at], U",\u3001\u060C")) {
        return Pause::comma;
    }
    const bool is_spaced_dash =
        before == Role::space && after == Role::space && is_one_of(text[at], U"-\u2013>/\u00BB");
    return is_spaced_dash || is_one_of(text[at], U"|;\t\u2022\u00B7\u2014") ? Pause::clause : Pause::nothing;
}

bool ends_sentence(Text text, Index at) {
    return text[at].folded() == '.' ? text[at + 1].role() == Role::space
                                    : is_one_of(text[at], U"!?\u3002\u0964\u061F");
}

// A symbol such as $ or < says something. Those of markup, and > between headings, do not.
bool is_a_word(Text text, Index at) {
    if (text[at].folded() == '>' && text[at + 1].role() == Role::space) {
        return text[at + 2].role() == Role::digit;
    }
    return text[at].folded() == '%' || (text[at].role() == Role::symbol && !is_one_of(text[at], U"|`^~"));
}

// A word's first five letters, without a final s.
Key stem_of(Text text, const Word& word) {
    const Index length = word.length - (text[word.start + word.length - 1].folded() == 's' ? 1 : 0);
    return key_of(text, word.start, word.start + std::min<Index>(length, 5));
}

// Two ideographs, or three other unspaced letters, stand in for a stem. A number or a unit is its own stem.
void fill_in_stems(std::span<Word> words) {
    for (Index at = 0; at < words.size(); ++at) {
        Word& word = words[at];
        if (word.size < word_size) {
            for (Index next = at, size = 0; next < words.size() && size < 3; size += words[next++].size) {
                word.stem = extended(word.stem, words[next].meaning);
            }
        } else if (word.stem == 0) {
            word.stem = word.meaning;
        }
    }
}

class Reader {
public:
    Reader(Text text, const Lexicon& lexicon) : text_(text), lexicon_(lexicon), passage_{.text = text} {}

    Passage read() {
        words_.reserve(text_.size() / 4);
        for (Index at = 0; at < text_.size();) {
            const Index end = word_end(at);
            if (end > at) {
                take(at, end);
            } else {
                since_last_ = std::max(since_last_, pause_at(text_, at));
                passage_.is_title =
                    passage_.is_title && (text_[at].folded() == ' ' || !ends_sentence(text_, at));
            }
            at = std::max(end, at + 1);
        }
        join_numbers(words_);
        drop_stamps(words_);
        mark_dateline(words_);
        fill_in_stems(words_);
        passage_.words = std::move(words_);
        return std::move(passage_);
    }

private:
    // Where the word that starts at `at` ends, or `at` if none starts there.
    [[nodiscard]] Index word_end(Index at) const {
        const Role role = text_[at].role();
        Index end = at + 1;
        if (is_letter(text_[at])) {
            while (is_letter(text_[end]) || text_[end].role() == Role::mark) {
                ++end;
            }
            const bool is_like_cpp = text_[end - 1].role() == Role::capital;
            while (is_like_cpp && is_one_of(text_[end], U"+#")) {
                ++end;
            }
            return end;
        }
        if (role >= Role::ideograph) {
            return unspaced_end(at);
        }
        return role == Role::space ? at : std::max(number_end(text_, at), is_a_word(text_, at) ? end : at);
    }

    // The longest word of the lexicon, or else one character with its marks.
    [[nodiscard]] Index unspaced_end(Index at) const {
        Index end = at + 1;
        while (text_[end].role() == Role::mark) {
            ++end;
        }
        Key key = key_of(text_, at, end);
        for (Index stop = end; const Lexicon::Entry* entry = lexicon_.find(key); ++stop) {
            end = entry->kind == plain ? end : stop;
            key = extended(key, text_[stop].folded());
        }
        return end;
    }

    void take(Index start, Index end) {
        const Key spelling = key_of(text_, start, end);
        passage_.spelling = extended(passage_.spelling, spelling);
        ++passage_.count;
        pause_ = std::max(pause_, since_last_);
        Word word{.meaning = spelling,
                  .start = start,
                  .length = static_cast<std::uint32_t>(end - start),
                  .pause = pause_,
                  .is_first = std::exchange(since_last_, Pause::nothing) >= Pause::colon};

        const Index count = words_.size();
        const bool is_ending = is_letter(text_[start - 2]) && is_one_of(text_[start - 1], U"'\u2019");
        if (text_[end - 1].role() == Role::digit) {
            if (spelling != key("00") || text_[start - 1].folded() != ':') {  // 9:00 is 9
                append_numbers(text_, word, words_);
            }
        } else if (is_ending && spelling == key("t")) {  // "doesn't" is "not"
            if (count == 0 || words_.back().start + words_.back().length + 1 != start) {
                words_.push_back(word);
            }
            words_.back() = {.meaning = key("not"),
                             .start = start,
                             .length = 3,
                             .kind = negation,
                             .pause = words_.back().pause};
        } else if (!is_ending || spelling != key("s")) {
            classify(word);
            if (word.kind != filler) {
                words_.push_back(word);
            } else if (spelling != key("a") && spelling != key("an") && spelling != key("the")) {
                passage_.fillers |= std::uint64_t{1} << (word.sense % 64);
            }
        }
        if (words_.size() > count) {
            pause_ = Pause::nothing;
            if (count > 0 && is_stop_within_a_date(words_[count - 1], words_[count])) {
                words_[count].pause = Pause::nothing;
            }
        }
    }

    // As in "3. März" and "Mar. 3".
    [[nodiscard]] bool is_stop_within_a_date(const Word& before, const Word& word) const {
        const bool fits = word.kind == month
                              ? before.kind == number && before.sense <= 31
                              : word.kind == number && (before.kind == month || before.kind == stamp);
        return fits && text_[word.start - 2].folded() == '.' && text_[word.start - 1].folded() == ' ';
    }

    // Gives a word that has no digits its kind and meaning.
    void classify(Word& word) const {
        const Lexicon::Entry* entry = lexicon_.find(word.meaning);
        if (entry != nullptr) {
            word.kind = entry->kind;
            word.sense = entry->sense;
        }
        Index capitals = 0;
        for (Index at = word.start; at < word.start + word.length; ++at) {
            capitals += text_[at].role() == Role::capital ? 1 : 0;
        }
        // The lexicon cannot tell "vitamin A" from "a", "may" from "May", or "I am" from "9 am".
        const bool follows_number = !words_.empty() && words_.back().kind == number;
        const bool in_capitals = capitals == word.length && (!word.is_first || capitals > 1);
        if ((word.kind == filler && in_capitals) ||
            (word.kind == month && capitals == 0 && word.length <= 3 && !follows_number)) {
            word.kind = plain;
        } else if (word.meaning == key("am") && !follows_number) {
            word.kind = filler;
            word.sense = 0;
        }
        const Role role = text_[word.start].role();
        if (word.kind == plain && role >= Role::ideograph) {
            word.size = role == Role::ideograph ? 2 : 1;
        } else if (word.kind == plain && (capitals > 0 || role == Role::symbol)) {
            word.stem = stem_of(text_, word);
            word.kind = capitals > 0 ? name : unit;
        } else if (word.kind == number || word.kind == multiplier || word.kind == month) {
            word.is_spelt = word.kind != month;
            word.meaning = number_meaning(word);
        } else if (word.kind == weekday || word.kind == unit) {
            word.meaning = extended(0, word.sense);
        } else if (word.kind == negation) {
            word.meaning = key("not");
        } else {
            word.stem = stem_of(text_, word);
        }
    }

    Text text_;
    const Lexicon& lexicon_;
    Passage passage_;

    std::vector<Word> words_;
    Pause pause_ = Pause::sentence;       // since the last word that was kept
    Pause since_last_ = Pause::sentence;  // since the last word, even a filler
};

}  // namespace

Passage read_words(Text text, const Lexicon& lexicon) {
    return Reader(text, lexicon).read();
}

}  // namespace seqdiv
