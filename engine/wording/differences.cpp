#include "wording/differences.h"

#include <string>

namespace seqdiv {
namespace {

using enum WordKind;

// Whether the two have words of one pair of opposites: on one side with a `flip` of 0, on either side with 1.
bool senses_meet(const Gap& gap, std::uint64_t flip) {
    return std::ranges::any_of(gap.a, [&](const Word& x) {
        return x.kind == opposite && std::ranges::any_of(gap.b, [&](const Word& y) {
                   return y.kind == opposite && x.sense == (y.sense ^ flip);
               });
    });
}

bool is_negated(const Gap& gap) {
    return has(gap.a, negation) != has(gap.b, negation);
}

// "Not allowed" contradicts "allowed", and so does "banned", but the two agree with each other.
bool contradicts(const Gap& gap) {
    return is_negated(gap) != senses_meet(gap, 1);
}

template <class... Kinds>
bool both_have(const Gap& gap, Kinds... kinds) {
    return has(gap.a, kinds...) && has(gap.b, kinds...);
}

// Whether a negation comes with another word, which may undo it: "not cheap" and "costly".
bool may_be_undone(const Gap& gap) {
    const Pair sides = has(gap.b, negation) ? Pair{gap.a, gap.b} : Pair{gap.b, gap.a};
    return is_negated(gap) && size_of(WordSet(sides.b, &Word::stem).lacks(sides.a)) >= word_size;
}

// What one short gap says for certain or in doubt, or nothing if it merely swaps plain words.
std::optional<double> by_gap(const Gap& gap, const LikeTexts& texts) {
    if (contradicts(gap)) {
        return may_be_undone(gap) ? possible_sign : certain_sign;
    }
    if (both_have(gap, name, number, month, weekday, unit)) {
        return certain_sign;
    }
    const bool are_synonyms = gap.a.size() == 1 && gap.b.size() == 1 && senses_meet(gap, 0);
    if (!gap.is_substitution() || is_negated(gap) || are_synonyms) {
        return 1;
    }
    const bool is_tag = gap.b.back().start == texts.last_word && gap.b.front().pause == Pause::comma;
    const bool is_variant = texts.are_titles && (is_tag || both_have(gap, colour));  // of one product
    if (is_variant || gap.is_dateline()) {
        return doubtful_sign;
    }
    return std::nullopt;
}

// Empty unless the word is plain and in ASCII. In other alphabets one letter more often changes the meaning.
std::string plain_spelling(const Word& word, Text text) {
    std::string letters;
    for (Index at = word.start; word.kind == plain && at < word.start + word.length; ++at) {
        if (text[at].folded() >= 128) {
            return {};
        }
        letters += static_cast<char>(text[at].folded());
    }
    return letters;
}

// The words, with a blank for each run of names.
std::vector<Key> without_names(Words words) {
    std::vector<Key> meanings;
    for (const Word& word : words) {
        if (word.kind != name) {
            meanings.push_back(word.meaning);
        } else if (meanings.empty() || meanings.back() != empty_key) {
            meanings.push_back(empty_key);
        }
    }
    return meanings;
}

}  // namespace

bool is_respelling(const Gap& gap, Text a, Text b) {
    if (gap.a.size() != 1 || gap.b.size() != 1) {
        return false;
    }
    std::string s = plain_spelling(gap.a[0], a);
    std::string t = plain_spelling(gap.b[0], b);
    if (s.size() > t.size()) {
        std::swap(s, t);
    }
    const auto at = static_cast<Index>(std::ranges::mismatch(s, t).in1 - s.begin());
    if (t.size() < 6 || at == 0 || at == t.size()) {
        return false;
    }
    if (s.size() < t.size()) {
        return s == t.erase(at, 1);
    }
    std::string swapped = t;
    std::swap(swapped[at], swapped[std::min(at + 1, t.size() - 1)]);
    t[at] = s[at];
    return s == t || s == swapped;
}

double by_substitutions(const LikeTexts& texts) {
    // Outside parallel texts, a word that has only moved is no difference.
    const WordSet in_a(texts.alignment.is_parallel ? Words() : texts.all.a, &Word::meaning);
    const WordSet in_b(texts.alignment.is_parallel ? Words() : texts.all.b, &Word::meaning);
    double most = 1;
    Index swaps = 0;
    bool is_clean = texts.is_template;
    for (const Gap& whole : texts.alignment.gaps) {
        const Gap gap{in_b.lacks(whole.a), in_a.lacks(whole.b)};
        const auto [smaller, larger] = std::minmax({size_of(gap.a), size_of(gap.b)});
        const bool is_short = larger <= phrase_size + word_size;
        is_clean = is_clean && is_short && smaller > 0 && larger <= smaller + word_size;
        const std::optional<double> allowed = is_short ? by_gap(gap, texts) : 1;
        // In a long text, the one stretch that was replaced is likely to be its point.
        if (texts.is_long && texts.alignment.gaps.size() == 1 && smaller >= word_size &&
            (!is_short || !allowed)) {
            most = possible_sign;
        }
        most = std::min(most, allowed.value_or(1));
        swaps += allowed ? 0 : 1;
    }
    // A rewording seldom swaps one word and leaves all else. Names without capitals, and opposites, do so.
    if (is_clean && (swaps == 1 || swaps == 2)) {
        most = std::min(most, swaps == 1 ? likely_sign : possible_sign);
    }
    return most;
}

double by_numbering(Pair bodies) {
    const Index start = common_start(bodies.a, bodies.b);
    const auto goes_on_with_number = [start](Words words) {
        return start < words.size() && has(words.subspan(start, 1), number);
    };
    const bool is_numbered = goes_on_with_number(bodies.a) && goes_on_with_number(bodies.b);
    return is_numbered && size_of(bodies.a.first(start)) >= 2 * word_size ? certain_sign : 1;
}

double by_roles(Pair bodies) {
    const auto [a, b] = bodies;
    const bool is_reordered =
        a.size() == b.size() && common_start(a, b) < a.size() && WordSet(b, &Word::meaning).lacks(a).empty();
    return is_reordered && without_names(a) == without_names(b) ? certain_sign : 1;
}

double by_insertion(Pair bodies, bool are_equally_long) {
    const auto [shorter, longer] = bodies.a.size() < bodies.b.size() ? bodies : Pair{bodies.b, bodies.a};
    const Index at = common_start(shorter, longer);
    if (longer.size() != shorter.size() + 1 ||
        at + common_start(shorter.subspan(at), longer.subspan(at + 1)) < shorter.size()) {
        return 1;
    }
    if (are_equally_long && longer[at].size == word_size) {
        return likely_sign;
    }
    return at > 0 && at < shorter.size() && has(longer.subspan(at, 1), name, number) ? possible_sign : 1;
}

double by_own_numbers(const Gap& own) {
    return both_have(own, number, month) || both_have(own, weekday) ? strong_sign : 1;
}

double by_own_words(const Gap& own, double shared, bool is_german) {
    if (shared < 0.35) {  // the texts may be in two languages, which spell names and negate differently
        return 1;
    }
    const auto is_surely_name = [](const Word& word) { return word.kind == name && !word.is_first; };
    if (!is_german && both_have(own, name) &&
        (std::ranges::any_of(own.a, is_surely_name) || std::ranges::any_of(own.b, is_surely_name))) {
        return likely_sign;
    }
    return shared >= 0.5 && contradicts(own) ? possible_sign : 1;
}

}  // namespace seqdiv
