// Values wrap around at 2^64, which keeps long ids apart as a hash would.
#include "wording/numbers.h"

namespace seqdiv {
namespace {

// A run of digits.
struct Group {
    std::uint64_t value = 0;
    Index length = 0;
};

bool is_digit(Text text, Index at) {
    return text[at].role() == Role::digit;
}

Index digits_end(Text text, Index at) {
    while (is_digit(text, at)) {
        ++at;
    }
    return at;
}

std::uint64_t shifted(std::uint64_t value, Index digits) {
    for (Index i = 0; i < digits; ++i) {
        value *= 10;
    }
    return value;
}

std::vector<Group> groups_of(Text text, Index start, Index end) {
    std::vector<Group> groups(1);
    for (Index at = start; at < end; ++at) {
        if (is_digit(text, at)) {
            groups.back() = {groups.back().value * 10 + text[at].digit(), groups.back().length + 1};
        } else {
            groups.emplace_back();
        }
    }
    return groups;
}

bool is_date(std::span<const Group> groups) {
    return groups.size() == 3 && groups[1].length <= 2 && std::max(groups[0].length, groups[2].length) == 4 &&
           std::min(groups[0].length, groups[2].length) <= 2;
}

// Merges each word into the one before it where `merge(before, word)` does so.
template <class Merge>
void merge_numbers(std::vector<Word>& words, Merge merge) {
    Index kept = 0;
    for (Word& word : words) {
        Word& before = words[excess(kept, 1)];
        const bool follows_number = kept > 0 && before.kind == WordKind::number && before.sense > 0;
        if (follows_number && word.pause == Pause::nothing && merge(before, word)) {
            before.meaning = number_meaning(before);
        } else {
            word.kind = word.kind == WordKind::multiplier ? WordKind::number : word.kind;
            words[kept++] = word;
        }
    }
    words.resize(kept);
}

}  // namespace

Index number_end(Text text, Index at) {
    const bool is_signed = is_one_of(text[at], U"-\u2212") && is_digit(text, at + 1) &&
                           (text[at - 1].role() == Role::space || is_one_of(text[at - 1], U"(:="));
    const Index first = is_signed ? at + 1 : at;
    Index end = digits_end(text, first);
    if (end == first) {
        return at;
    }
    const bool may_group_by_spaces = end - first <= 3;
    while (may_group_by_spaces && text[end].folded() == ' ' && digits_end(text, end + 1) == end + 4) {
        end += 4;
    }
    while (is_one_of(text[end], U".,") && is_digit(text, end + 1)) {
        end = digits_end(text, end + 1);
    }
    return end;
}

Key number_meaning(const Word& word) {
    return extended(extended(word.is_negative ? 1 : 2, word.sense), word.decimals);
}

void append_numbers(Text text, Word word, std::vector<Word>& words) {
    const bool is_signed = !is_digit(text, word.start);
    const std::vector<Group> groups =
        groups_of(text, word.start + (is_signed ? 1 : 0), word.start + word.length);
    word.kind = WordKind::number;
    if (is_date(groups)) {
        for (const Group& group : groups) {
            word.sense = group.value;
            word.meaning = number_meaning(word);
            words.push_back(word);
            word.pause = Pause::nothing;
        }
        return;
    }
    // Languages differ on the point and the comma, so groups of three count as thousands after either.
    word.sense = groups[0].value;
    auto rest = std::span(groups).subspan(1);
    for (; !rest.empty() && rest[0].length == 3 && groups[0].length <= 3 && groups[0].value > 0;
         rest = rest.subspan(1)) {
        word.sense = word.sense * 1000 + rest[0].value;
    }
    if (rest.size() > 1) {  // a version, which has no value
        word.meaning = extended(empty_key, std::exchange(word.sense, 0));
        for (const Group& group : rest) {
            word.meaning = extended(word.meaning, group.value);
        }
    } else {
        if (!rest.empty() && rest[0].value > 0) {  // trailing zeros stay, since version 3.10 is not 3.1
            word.sense = shifted(word.sense, rest[0].length) + rest[0].value;
            word.decimals = static_cast<std::uint8_t>(rest[0].length);
        }
        word.is_negative = is_signed;
        word.meaning = number_meaning(word);
    }
    words.push_back(word);
}

void join_numbers(std::vector<Word>& words) {
    merge_numbers(words, [](Word& before, const Word& word) {
        if (word.kind != WordKind::multiplier) {
            return false;
        }
        for (before.sense *= word.sense; before.decimals > 0 && before.sense % 10 == 0; --before.decimals) {
            before.sense /= 10;
        }
        return true;
    });
    merge_numbers(words, [](Word& before, const Word& word) {
        if (!before.is_spelt || !word.is_spelt) {
            return false;
        }
        // The earlier number must have a zero for each digit of the later one.
        std::uint64_t high = before.sense;
        for (std::uint64_t low = std::max<std::uint64_t>(word.sense, 1); low > 0; low /= 10, high /= 10) {
            if (high % 10 != 0) {
                return false;
            }
        }
        before.sense += word.sense;
        return true;
    });
}

}  // namespace seqdiv
