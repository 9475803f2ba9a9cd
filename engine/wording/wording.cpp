#include "wording/wording.h"

#include <cmath>

#include "wording/differences.h"

namespace seqdiv {
namespace {

using Reading = Wording::Reading;

// 0 up to `low`, and 1 from `high` on.
double ramp(double x, double low, double high) {
    return std::clamp((x - low) / (high - low), 0.0, 1.0);
}

double share(Index part, Index whole) {
    return static_cast<double>(part) / static_cast<double>(std::max<Index>(whole, 1));
}

// A text without the heading and the footer that it shares with another.
class Body {
public:
    Body(const Reading& reading, Words rest) : whole(reading), words(rest), size(reading.size) {
        if (words.size() < whole.passage.words.size()) {
            size = size_of(words);
            stems_.emplace(words, &Word::stem);
        }
    }

    [[nodiscard]] const WordSet& stems() const { return stems_ ? *stems_ : whole.stems; }

    // Whether it is long, and under 40% of its words are in the other body.
    [[nodiscard]] bool is_unlike(const Body& other) const {
        Index own = 0;
        return size > sentence_size && std::ranges::any_of(words, [&](const Word& word) {
                   own += other.stems().holds(word) ? 0 : word.size;
                   return 5 * own > 3 * size;
               });
    }

    const Reading& whole;
    Words words;
    Index size;

private:
    std::optional<WordSet> stems_;
};

class Comparison {
public:
    Comparison(const Body& a, const Body& b, bool are_unlike)
        : a_(a),
          b_(b),
          frame_(b.whole.size - b.size),
          own_{b.stems().lacks(a.words), a.stems().lacks(b.words)},
          shared_(1 - share(size_of(own_.a) + size_of(own_.b), a.size + b.size)) {
        if (are_unlike) {  // aligning them would find nothing
            apart_ = a.size + b.size;
            return;
        }
        alignment_ = align({a.words, b.words});
        std::erase_if(alignment_.gaps, [&](const Gap& gap) {
            const bool is_same = is_respelling(gap, a.whole.passage.text, b.whole.passage.text);
            alignment_.quoted += is_same ? word_size : 0;
            return is_same;
        });
        for (const Gap& gap : alignment_.gaps) {
            gaps_.add(gap);
        }
        apart_ = size_of(gaps_.a) + size_of(gaps_.b);
        is_like_ = alignment_.is_parallel || 2 * apart_ <= a.whole.size + b.whole.size;
        goes_on_ = gaps_.a.empty();
    }

    // Whether the texts are in like wording, and a whole sentence or more agrees.
    [[nodiscard]] bool may_be_excerpts() const {
        return is_like_ && frame_ + alignment_.quoted >= sentence_size;
    }

    // Whether each of two such texts also has words that the other lacks.
    [[nodiscard]] bool may_be_two_cuts() const { return may_be_excerpts() && gaps_.is_substitution(); }

    // The most overlap that the signs of different facts allow.
    [[nodiscard]] double most() const {
        // Texts with many words of their own are no copies anyway, but a page should not fill up with them.
        const double loosest = 0.25 * ramp(share(size_of(own_.a) + size_of(own_.b), word_size), 8, 20);
        return std::max(
            loosest,
            std::min({only_cuts() ? 1 : by_numbering({a_.words, b_.words}), by_roles({a_.words, b_.words}),
                      by_insertion({a_.words, b_.words}, a_.whole.passage.count == b_.whole.passage.count),
                      is_like_ ? by_substitutions(like_texts()) : 1, by_statements(), by_own_facts(),
                      goes_on_ ? by_addition() : 1}));
    }

    // How far the later text lies inside the earlier one. A word in place of another counts twice against it.
    [[nodiscard]] double contained() const {
        Index replaced = 0;
        for (const Gap& gap : alignment_.gaps) {
            replaced += gap.a.empty() ? 0 : size_of(gap.b);
        }
        return b_.words.empty() ? 1 : ramp(share(excess(alignment_.quoted, replaced), b_.size), 0.2, 0.95);
    }

    // How far the texts are made of the same words, in any order, with no new number in the later one.
    [[nodiscard]] double restated() const {
        return has(own_.b, WordKind::number, WordKind::month) ? 0 : ramp(shared_, 0.4, 0.8);
    }

private:
    // Whether the texts differ only in what each leaves out.
    [[nodiscard]] bool only_cuts() const {
        return !alignment_.gaps.empty() && std::ranges::none_of(alignment_.gaps, &Gap::is_substitution);
    }

    [[nodiscard]] LikeTexts like_texts() const {
        return {
            .alignment = alignment_,
            .all = gaps_,
            .is_long = may_be_excerpts(),
            .is_template = a_.whole.passage.fillers == b_.whole.passage.fillers &&
                           (2 * apart_ <= a_.size + b_.size || std::max(a_.size, b_.size) <= 2 * word_size),
            .are_titles = a_.whole.passage.is_title && b_.whole.passage.is_title,
            .last_word = b_.whole.passage.words.back().start};
    }

    // A shared heading or footer draws vectors together, so the bodies are judged by their words.
    [[nodiscard]] double by_statements() const {
        const bool is_framed = frame_ >= phrase_size && 4 * frame_ >= std::min(a_.whole.size, b_.whole.size);
        const bool are_statements = std::min(a_.size, b_.size) >= 2 * word_size &&
                                    std::min(size_of(own_.a), size_of(own_.b)) >= word_size;
        return is_framed && are_statements && !only_cuts() && !own_.is_dateline()
                   ? std::max(certain_sign, ramp(shared_, 0.4, 0.8))
                   : 1;
    }

    [[nodiscard]] double by_own_facts() const {
        if (may_be_excerpts()) {  // what they leave out is no difference of fact, unless it is next to
                                  // nothing
            const bool is_little = std::max(size_of(gaps_.a), size_of(gaps_.b)) <= phrase_size;
            Gap kept;
            for (const Gap& gap : alignment_.gaps) {
                if (is_little || gap.is_substitution()) {
                    kept.add(gap);
                }
            }
            return by_own_numbers({b_.stems().lacks(kept.a), a_.stems().lacks(kept.b)});
        }
        const bool is_german = has(a_.words, WordKind::german) || has(b_.words, WordKind::german);
        const double most = std::min(by_own_numbers(own_), by_own_words(own_, shared_, is_german));
        // Any two long texts in other words have numbers and names of their own.
        const bool are_loose = shared_ < 0.5 && std::min(a_.size, b_.size) > 12 * word_size;
        return are_loose ? std::max(most, possible_sign) : most;
    }

    // The later text holds the earlier one, and is worth what it adds.
    [[nodiscard]] double by_addition() const {
        return std::max(certain_sign, 1 - ramp(share(size_of(gaps_.b), b_.whole.size), 0.25, 0.8));
    }

    const Body& a_;
    const Body& b_;
    Index frame_;    // the size of the shared heading and footer
    Gap own_;        // the words whose stems the other body lacks
    double shared_;  // the share of the other words
    Alignment alignment_;
    Gap gaps_;
    Index apart_ = 0;  // the size of the words in the gaps
    bool is_like_ = false;
    bool goes_on_ = false;
};

}  // namespace

const Reading& Wording::read(Index passage) {
    auto found = readings_.find(passage);
    if (found == readings_.end()) {
        Passage words = read_words(passages_[passage], passages_.lexicon());
        WordSet stems(words.words, &Word::stem);
        const Index size = size_of(words.words);
        found = readings_.emplace(passage, Reading{std::move(words), std::move(stems), size}).first;
    }
    return found->second;
}

const std::vector<Index>& Wording::sources(Index passage) {
    const auto [found, is_new] = sources_.try_emplace(passage);
    if (is_new) {
        const Index length = passages_[passage].size();
        for (const Index other : list_) {
            const Index longer = passages_[other].size();
            if (length < longer && 2 * longer <= 3 * length &&
                is_cut_from(read(passage).passage.words, read(other).passage.words)) {
                found->second.push_back(other);
            }
        }
    }
    return found->second;
}

bool Wording::share_a_source(Index a, Index b) {
    const std::vector<Index>& of_a = sources(a);
    return !of_a.empty() && std::ranges::find_first_of(of_a, sources(b)) != of_a.end();
}

bool Wording::are_identical(Index a, Index b, double distance) {
    return read(a).passage.spelling == read(b).passage.spelling &&
           (distance == 0 || read(a).size >= phrase_size);
}

double Wording::corrected(Index earlier, Index later, double overlap) {
    const Reading& first = read(earlier);
    const Reading& second = read(later);
    if (first.size == 0 || second.size == 0) {
        return overlap;
    }
    const Pair rest = bodies({first.passage.words, second.passage.words});
    const Body a(first, rest.a);
    const Body b(second, rest.b);
    const bool is_unlike = b.is_unlike(a);
    // A word or two may lie inside any text by chance.
    const bool may_repeat = !is_unlike && second.size >= phrase_size;
    if (!may_repeat && overlap <= certain_sign) {
        return overlap;
    }
    const Comparison comparison(a, b, is_unlike && a.is_unlike(b));
    if (may_repeat) {
        overlap = std::max(1 - std::pow(1 - overlap, 1 + comparison.restated()), comparison.contained());
    }
    const double most = overlap <= certain_sign ? 1 : comparison.most();
    // Where two excerpts cut a text in different places, unrelated words come to look like a substitution.
    return most >= overlap || (comparison.may_be_two_cuts() && share_a_source(earlier, later)) ? overlap
                                                                                               : most;
}

}  // namespace seqdiv
