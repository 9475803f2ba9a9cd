#include "learned/features.h"

#include <cmath>

#include "lists/scores.h"
#include "lists/sorting.h"
#include "spaces/trigrams.h"

namespace seqdiv {
namespace {

// Features read no further into a text than this.
constexpr Index most_characters = 4000;

// The hits' texts alone are counted, so that a trigram's rarity does not depend on what else the items hold.
Trigrams trigrams_at(const Passages& passages, Indices points) {
    std::vector<std::uint32_t> codes;
    std::vector<Index> starts{0};
    for (const Index point : points) {
        const auto own = passages[point].codes;
        std::copy_n(own.begin(), std::min(own.size(), most_characters), std::back_inserter(codes));
        starts.push_back(codes.size());
    }
    return count_trigrams(Passages({codes, passages[points.front()].table}, starts));
}

// A text mostly opens with its title or subject, and a good hit that mentions the subject vouches for it.
// This is the highest, over the other hits, of 1 / rank times the squared share of the opening that it holds.
Column openings_mentioned(const Trigrams& texts, const Column& by_rank) {
    constexpr Index opening = 12;
    const Index hits = texts.texts();
    std::vector<float> rarity(hits + 1);
    for (Index holders = 1; holders <= hits; ++holders) {
        rarity[holders] = std::log(static_cast<float>(hits + 1) / static_cast<float>(holders));
    }
    Column mentioned(hits);
    std::vector<Index> last_holder(texts.holders.size(), none);
    for (Index other = 0; other < hits; ++other) {
        for (const auto entry : texts.of(other)) {
            last_holder[entry.trigram] = other;
        }
        for (Index hit = 0; hit < hits; ++hit) {
            const auto entries = texts.of(hit);
            float held = 0;
            float whole = 0;
            for (const auto entry : entries.first(std::min(opening, entries.size()))) {
                const float weight = rarity[texts.holders[entry.trigram]];
                held += last_holder[entry.trigram] == other ? weight : 0;
                whole += weight;
            }
            if (hit != other && held > 0) {
                mentioned[hit] = std::max(mentioned[hit], by_rank[other] * (held / whole) * (held / whole));
            }
        }
    }
    return mentioned;
}

}  // namespace

ListFeatures::ListFeatures(const Pool& pool, Sources sources) {
    for (Index row = 0; row < pool.scores.size(); ++row) {
        if (pool.scores[row] > -infinity) {
            rows_.push_back(row);
        }
    }
    if (rows_.empty()) {
        return;
    }
    sort_falling(rows_, pool.scores);
    rows_.resize(std::min(rows_.size(), most_hits));
    std::vector<double> scores;
    for (const Index row : rows_) {
        points_.push_back(pool.points[row]);
        scores.push_back(pool.scores[row]);
    }
    const NeighbourWeights weights = add_score_features(scores);
    if (sources.distances) {
        similarities_.emplace_back(*pool.items.space, points_, weights, columns_);
    }
    if (sources.text) {
        add_text_features(*pool.items.passages, weights);
    }
}

// None of these depends on the scores' scale. Equal scores share a rank.
NeighbourWeights ListFeatures::add_score_features(std::span<const double> scores) {
    std::vector<double> shares(scores.size());
    map_scores(scores, {.p = {0, 1}}, shares);
    NeighbourWeights weights{.by_score = Column(shares.begin(), shares.end())};
    Column log_odds;
    Column log_rank;
    Column is_top;
    float rank = 1;
    for (Index hit = 0; hit < scores.size(); ++hit) {
        if (hit > 0 && scores[hit] < scores[hit - 1]) {
            rank = static_cast<float>(hit + 1);
        }
        log_odds.push_back(std::log(static_cast<float>(odds(0.1 + 0.8 * shares[hit]))));
        log_rank.push_back(std::log(rank));
        is_top.push_back(rank == 1 ? 1 : 0);
        weights.by_rank.push_back(1 / rank);
    }
    columns_ = {log_odds, standardised(weights.by_score), log_rank, is_top};
    return weights;
}

void ListFeatures::add_text_features(const Passages& passages, const NeighbourWeights& weights) {
    Trigrams texts = trigrams_at(passages, points_);
    const Column mentioned = openings_mentioned(texts, weights.by_rank);
    similarities_.emplace_back(*trigram_space(std::move(texts)), first_numbers(points_.size()), weights,
                               columns_);
    Column log_length;
    for (const Index point : points_) {
        log_length.push_back(std::log(static_cast<float>(passages[point].size() + 1)));
    }
    Column unusual = standardised(log_length);
    std::ranges::transform(unusual, unusual, unusual.begin(), std::multiplies());
    columns_.insert(columns_.end(), {log_length, unusual, mentioned});
}

}  // namespace seqdiv
