// Greedy steps pick by the odds of p, so those odds are set in proportion to the chance of being relevant.
#include "learned/learned.h"

#include <cmath>

#include "learned/overlap.h"
#include "spaces/cosine.h"

namespace seqdiv {
namespace {

// The best hit has p = 0.9, as it has without a model.
constexpr double best_odds = 9;
// No hit's odds are below e to this power, times the best one's.
constexpr double lowest_log_ratio = -30;

void add_direction(const CosineSpace& space, Indices points, std::span<const float> direction,
                   std::span<double> log_odds) {
    const Grid<float> vectors = space.vectors();
    std::vector<double> products(points.size());
    loops.dots({vectors.cells.data(), vectors.width, points.data(), points.size()}, direction.data(),
               products.data());
    for (Index hit = 0; hit < points.size(); ++hit) {
        products[hit] *= space.scale(points[hit]);
    }
    const double mean =
        std::accumulate(products.begin(), products.end(), 0.0) / static_cast<double>(points.size());
    for (Index hit = 0; hit < points.size(); ++hit) {
        log_odds[hit] += products[hit] - mean;
    }
}

// The regression's log-odds that each hit is relevant.
std::vector<double> predicted(const RankerModel& model, const Space& space, const ListFeatures& features) {
    std::vector<double> log_odds(features.rows().size(), model.relevance.weights.back());
    auto weight = model.relevance.weights.begin();
    for (const Column& column : features.of_hits()) {
        for (Index hit = 0; hit < log_odds.size(); ++hit) {
            log_odds[hit] += *weight * column[hit];
        }
        ++weight;
    }
    if (!model.direction.empty()) {
        add_direction(dynamic_cast<const CosineSpace&>(space), features.points(), model.direction, log_odds);
    }
    return log_odds;
}

double log_chance(double log_odds) {
    return std::min(log_odds, 0.0) - std::log(1 + std::exp(-std::abs(log_odds)));
}

void learn_relevance(const Request& request, const Space& space, const ListFeatures& features,
                     std::span<double> p) {
    const Indices rows = features.rows();
    if (rows.empty()) {
        return;
    }
    // Below the usual diversity the model fades out, so that the order approaches score order.
    const double share = request.model->relevance.share * std::min(1.0, 2 * request.diversity);
    std::vector<double> merits = predicted(*request.model, space, features);
    for (Index hit = 0; hit < rows.size(); ++hit) {
        merits[hit] = share * log_chance(merits[hit]) + (1 - share) * features.of_hits().front()[hit];
    }
    const auto [lowest, highest] = std::ranges::minmax(merits);
    const auto odds_of = [best = highest](double merit) {
        return best_odds * std::exp(std::max(merit - best, lowest_log_ratio));
    };
    // Rows without features follow the least relevant hit, in the proportions that their scores gave them.
    const double factor = odds_of(lowest) / odds(p[rows.back()]);
    const auto chance = [](double own_odds) { return own_odds / (1 + own_odds); };
    std::ranges::transform(p, p.begin(), [&](double own) { return chance(factor * odds(own)); });
    for (Index hit = 0; hit < rows.size(); ++hit) {
        p[rows[hit]] = chance(odds_of(merits[hit]));
    }
}

}  // namespace

std::unique_ptr<Objective> apply_model(const Request& request, const Pool& pool, std::span<double> p) {
    const RankerModel& model = *request.model;
    ListFeatures features(pool, model.sources);
    learn_relevance(request, *pool.items.space, features, p);
    if (request.objective == distinct_objective && model.overlap.share > 0) {
        return learned_objective(model, pool, std::move(features));
    }
    return request.objective(pool);
}

}  // namespace seqdiv
