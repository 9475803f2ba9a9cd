#include "calls/evaluator.h"

#include <cmath>

#include "objectives/window.h"
#include "search/value.h"

namespace seqdiv {

void Evaluator::open(Index number, Indices rows) {
    given_.read(batch_, number, request_.scale);
    points_.clear();
    p_.clear();
    for (const Index row : rows) {
        points_.push_back(given_.points[row - given_.first_row]);
        p_.push_back(given_.p[row - given_.first_row]);
    }
}

double Evaluator::value(MakeObjective make_objective) const {
    const auto objective = windowed(make_objective({batch_.items, given_.points, given_.scores}),
                                    request_.memory, *batch_.items.space);
    return measure(*objective, {points_, p_}, signal_);
}

Indices Evaluator::topics_of(Index point) const {
    return batch_.items.topics ? batch_.items.topics->of(point) : Indices();
}

void Evaluator::mark_known(Indices history, bool known) {
    for (const Index item : history) {
        for (const Index topic : topics_of(batch_.items.points[item])) {
            known_[topic] = known;
        }
    }
}

ReaderMetrics Evaluator::metrics(Indices history) {
    mark_known(history, true);
    ReaderMetrics metrics;
    double reach = 1;
    double walked = 0;
    for (Index t = 0; t < points_.size() && reach * p_[t] > 0; ++t) {
        reach *= p_[t];
        walked += t > 0 ? batch_.items.space->distance(points_[t - 1], points_[t]) : 0;
        const bool surprising =
            std::ranges::any_of(topics_of(points_[t]), [this](Index topic) { return !known_[topic]; });
        metrics.path += reach * walked;
        metrics.length += reach;
        metrics.dcg += reach * p_[t] / std::log2(static_cast<double>(t + 2));
        metrics.serendipity += surprising ? reach * p_[t] : 0;
    }
    mark_known(history, false);
    return metrics;
}

}  // namespace seqdiv
