// What readers can expect from orders that came from elsewhere.
#pragma once

#include "lists/list.h"

namespace seqdiv {

// The measures that need neither gains nor a search.
struct ReaderMetrics {
    double path = 0;
    double length = 0;
    double dcg = 0;
    double serendipity = 0;
};

class Evaluator {
public:
    Evaluator(const Batch& batch, const Request& request, const Signal& signal)
        : batch_(batch),
          request_(request),
          signal_(signal),
          known_(batch.items.topics ? batch.items.topics->count : 0) {}

    // Turn to an order of a list, given as rows.
    void open(Index number, Indices rows);

    [[nodiscard]] double value(MakeObjective make_objective) const;

    // `history` holds the items that the reader knows already.
    ReaderMetrics metrics(Indices history);

private:
    [[nodiscard]] Indices topics_of(Index point) const;
    void mark_known(Indices history, bool known);

    const Batch& batch_;
    const Request& request_;
    const Signal& signal_;
    GivenList given_;
    std::vector<Index> points_;
    std::vector<double> p_;
    std::vector<bool> known_;  // by topic: all false between calls
};

}  // namespace seqdiv
