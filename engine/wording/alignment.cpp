// Greedy tiling: the later text is covered from left to right by the longest runs of the earlier one. The
// runs that keep one order in both texts then mark off the gaps.
#include "wording/alignment.h"

#include <map>

namespace seqdiv {
namespace {

// Words that both texts have, from a[i] and from b[j] on.
struct Run {
    Index i = 0;
    Index j = 0;
    Index length = 0;
};

// How many words two texts both begin with, and how many of the rest they both end with.
struct Ends {
    explicit Ends(Pair texts) : start(common_start(texts.a, texts.b)) {
        const Index most = std::min(texts.a.size(), texts.b.size()) - start;
        while (end < most && texts.a.last(end + 1)[0].meaning == texts.b.last(end + 1)[0].meaning) {
            ++end;
        }
    }

    [[nodiscard]] Words between(Words words) const {
        return words.subspan(start, words.size() - start - end);
    }

    Index start;
    Index end = 0;
};

bool breaks_at(Words words, Index at) {
    return at == words.size() || words[at].opens_clause();
}

Key bigram(Words words, Index at) {
    return extended(extended(0, words[at].meaning), words[at + 1].meaning);
}

std::vector<Run> find_runs(Words a, Words b) {
    constexpr Index most_tries = 16;  // or a text that repeats itself would take quadratic time
    constexpr Index least_size = 6;
    // Each bigram's places in `a` form a chain. Places are counted from 1 here, so that 0 ends it.
    KeyTable<Index> first(a.size());
    std::vector<Index> next(a.size());
    for (Index place = excess(a.size(), 1); place > 0; --place) {
        next[place] = std::exchange(first[bigram(a, place - 1)], place);
    }
    std::vector<Run> runs;
    for (Index j = 0; j + 1 < b.size();) {
        const Index* head = first.find(bigram(b, j));
        Run best{.j = j};
        for (Index place = head != nullptr ? *head : 0, tries = 0; place > 0 && tries < most_tries;
             place = next[place], ++tries) {
            const Index length = common_start(a.subspan(place - 1), b.subspan(j));
            best = length > best.length ? Run{place - 1, j, length} : best;
        }
        if (size_of(b.subspan(j, best.length)) >= least_size) {
            runs.push_back(best);
            j += best.length;
        } else {
            ++j;
        }
    }
    return runs;
}

// The runs that keep one order in both texts, by their place in b. Longer runs choose first, and each is cut
// to the room that is left. An empty run marks the texts' end.
std::map<Index, Run> in_order(std::vector<Run> runs, Pair texts) {
    std::ranges::stable_sort(runs, [](const Run& x, const Run& y) { return x.length > y.length; });
    std::map<Index, Run> chain{{texts.b.size(), {texts.a.size(), texts.b.size(), 0}}};
    for (const Run& run : runs) {
        const auto after = chain.upper_bound(run.j);
        const Run before = after == chain.begin() ? Run{} : std::prev(after)->second;
        const Index first = std::max(run.i, before.i + before.length);
        const Index last = std::min(run.i + run.length, after->second.i);
        if (first < last) {
            chain.emplace(run.j, Run{first, run.j + first - run.i, last - first});
        }
    }
    return chain;
}

std::optional<Alignment> word_for_word(Words a, Words b) {
    if (a.size() != b.size()) {
        return std::nullopt;
    }
    Alignment found{.is_parallel = true};
    for (Index at = 0; at < a.size(); ++at) {
        if (a[at].meaning == b[at].meaning) {
            found.quoted += b[at].size;
            continue;
        }
        if (at == 0 || a[at - 1].meaning == b[at - 1].meaning) {
            found.gaps.emplace_back();
        }
        Gap& gap = found.gaps.back();
        gap.a.push_back(a[at]);
        gap.b.push_back(b[at]);
        if (a[at].kind != b[at].kind || size_of(gap.b) > phrase_size) {
            return std::nullopt;
        }
    }
    return size_of(b) <= 2 * (found.quoted + word_size) ? std::optional(std::move(found)) : std::nullopt;
}

}  // namespace

Index common_start(Words a, Words b) {
    return static_cast<Index>(std::ranges::mismatch(a, b, {}, &Word::meaning, &Word::meaning).in1 -
                              a.begin());
}

Pair bodies(Pair texts) {
    const auto [a, b] = texts;
    Ends ends(texts);
    // A long opening or ending needs no punctuation to set it off.
    const Index shared = size_of(a.first(ends.start)) + size_of(a.last(ends.end));
    const bool stands_alone = (ends.start == 0 || ends.end == 0) && shared >= sentence_size &&
                              std::min(size_of(ends.between(a)), size_of(ends.between(b))) >= 2 * word_size;
    if (!stands_alone) {
        while (ends.start > 0 && !(breaks_at(a, ends.start) && breaks_at(b, ends.start))) {
            --ends.start;
        }
        while (ends.end > 0 && !(breaks_at(a, a.size() - ends.end) && breaks_at(b, b.size() - ends.end))) {
            --ends.end;
        }
    }
    return {ends.between(a), ends.between(b)};
}

bool is_cut_from(Words part, Words whole) {
    for (; !part.empty() && part.size() <= whole.size(); whole = whole.subspan(1)) {
        part = part.subspan(part[0].meaning == whole[0].meaning ? 1 : 0);
    }
    return part.empty();
}

Alignment align(Pair texts) {
    const auto [a, b] = texts;
    if (auto parallel = word_for_word(a, b)) {
        return std::move(*parallel);
    }
    const std::vector<Run> runs = find_runs(a, b);
    std::vector<std::uint8_t> is_quoted(b.size());
    const auto quote = [&](Index first, Index count) {
        std::ranges::fill(std::span(is_quoted).subspan(first, count), 1);
    };
    for (const Run& run : runs) {
        quote(run.j, run.length);
    }
    Alignment found;
    Index i = 0;
    Index j = 0;
    for (const auto& [place, run] : in_order(runs, texts)) {
        const Pair stretch{a.subspan(i, run.i - i), b.subspan(j, run.j - j)};
        const Ends ends(stretch);
        quote(j, ends.start);
        quote(run.j - ends.end, ends.end);
        const Words of_a = ends.between(stretch.a);
        const Words of_b = ends.between(stretch.b);
        Gap gap{WordSet(of_b, &Word::meaning).lacks(of_a), WordSet(of_a, &Word::meaning).lacks(of_b)};
        if (!gap.a.empty() || !gap.b.empty()) {
            found.gaps.push_back(std::move(gap));
        }
        i = run.i + run.length;
        j = run.j + run.length;
    }
    for (Index at = 0; at < b.size(); ++at) {
        found.quoted += is_quoted[at] != 0 ? b[at].size : 0;
    }
    return found;
}

}  // namespace seqdiv
