#include "calls/ranker.h"

#include <numeric>

#include "learned/learned.h"
#include "lists/scores.h"
#include "methods/methods.h"
#include "objectives/window.h"
#include "search/page_completion.h"
#include "search/value.h"

namespace seqdiv {

namespace {

// In a feed the best items are soon all seen. They must not squeeze the rest into a corner of the range.
void scale_without_seen(GivenList& given, const Scale& scale) {
    std::vector<double> scores = given.scores;
    for (Index row = 0; row < given.roles.size(); ++row) {
        scores[row] = given.roles[row] <= seen_role ? -infinity : scores[row];
    }
    map_scores(scores, scale, given.p);
}

}  // namespace

// Lay a list out, and begin its order with the items that no method chooses.
Task Ranker::open(Index number) {
    rules_.reset();
    given_.read(batch_, number, request_.scale);
    if (request_.memory != none && batch_.given.empty()) {
        scale_without_seen(given_, request_.scale);
    }
    const Pool pool{batch_.items, given_.points, given_.scores};
    objective_ =
        windowed(request_.model != nullptr ? apply_model(request_, pool, given_.p) : request_.objective(pool),
                 request_.memory, *batch_.items.space);
    list_ = &builder_.build(given_, batch_.items, request_.sort_by_p,
                            std::max(request_.memory, batch_rules_.memory()),
                            batch_rules_.admit(batch_, given_, request_.k));
    const List& list = *list_;
    end_ = list.seen + std::min(request_.k, list.rows.size() - list.seen);
    Index start = list.start;
    Index stop = std::min(end_, list.masked);
    const bool leads = request_.optimises && objective_->traits().top_hit_leads && start == 0 && stop > 0;
    // Under a window `exact` searches page by page, as it does under rules, so it gets an empty set of them.
    if (!batch_rules_.specs().empty() || (request_.method == exact && request_.memory != none)) {
        stop = rules_
                   .emplace(batch_rules_,
                            Rules::Setting{batch_, given_, list, request_.k, request_.memory, leads})
                   .stop();
    } else if (leads) {
        start = 1;
    }
    order_.reserve(end_);
    order_.resize(std::min(start, end_));
    std::iota(order_.begin(), order_.end(), 0);
    return {.request = request_,
            .space = *batch_.items.space,
            .objective = *objective_,
            .items = batch_.items,
            .list = list,
            .signal = signal_,
            .rules = rules_ ? &*rules_ : nullptr,
            .start = start,
            .stop = stop,
            .size = list.masked};
}

Summary Ranker::rank(Index number, const Result& result) {
    const Task task = open(number);
    const List& list = task.list;
    if (task.start < task.stop) {
        if (request_.optimises && request_.diversity != 0.5) {
            stretch(std::span(list_->p).subspan(list.start, list.masked - list.start), request_.diversity);
        }
        request_.method(task, order_);
        put_better_first(task);
    }
    append_masked(task);
    Index barring = none;
    if (rules_) {
        barring = rules_->bars_most();
        for (const Index rule : rules_->broken()) {
            result.broken[rule] = 1;
        }
    }
    for (Index t = list.seen; t < order_.size(); ++t) {
        result.rows[t - list.seen] = given_.first_row + list.rows[order_[t]];
    }
    return {order_.size() - list.seen, measure_order(order_.size(), result.reaches, result.gains), barring};
}

// Where the first two items can swap at no cost, the more relevant leads. In a longer page than a window,
// the swap would change which of the two leaves the window first.
void Ranker::put_better_first(const Task& task) {
    if (request_.stochastic || !objective_->traits().opens_with_pair || task.start > 0 || order_.size() < 2 ||
        order_[0] < order_[1] || order_.size() - 1 > request_.memory) {
        return;
    }
    Order swapped = order_;
    std::swap(swapped[0], swapped[1]);
    if (rules_) {
        rules_->move_to(order_);
        const Breaches before = rules_->closing();
        rules_->rewind(0);
        for (const Index position : swapped) {
            if (rules_->forbids(position)) {
                return;
            }
            rules_->push(position);
        }
        // In a page that firm rules cut short, the swap might also let another item follow.
        if (rules_->closing() > before ||
            (order_.size() < task.stop && order_.size() <= rules_->memory() + 1)) {
            return;
        }
    }
    order_ = std::move(swapped);
}

void Ranker::append_masked(const Task& task) {
    if (!rules_) {
        for (Index position = task.size; order_.size() < end_; ++position) {
            order_.push_back(position);
        }
        return;
    }
    rules_->move_to(order_);
    if (order_.size() < end_ && task.size < list_->rows.size()) {
        Picker picker(list_->rows.size());
        picker.take_all(order_);
        order_ = finish_page(*rules_, picker, end_, signal_).order;
    }
}

// The value of the order's first positions, by the stated p.
double Ranker::measure_order(Index length, std::span<double> reaches, std::span<double> gains) {
    points_.resize(length);
    p_.resize(length);
    for (Index t = 0; t < length; ++t) {
        points_[t] = list_->points[order_[t]];
        p_[t] = given_.p[list_->rows[order_[t]]];
    }
    return measure(*objective_, {points_, std::span(p_).subspan(list_->seen), list_->seen}, signal_, reaches,
                   gains);
}

Certificate Ranker::certify(Index number, Indices rows, Search search) {
    const Task task = open(number);
    const List& list = task.list;
    std::vector<Index> positions(given_.scores.size());
    for (Index position = 0; position < list.rows.size(); ++position) {
        positions[list.rows[position]] = position;
    }
    order_.resize(list.seen);
    for (const Index row : rows) {
        order_.push_back(positions[row - given_.first_row]);
    }
    // The search values the free items alone, as if the earlier ones were always accepted.
    double reach = 1;
    for (Index t = list.seen; t < std::min(task.start, order_.size()); ++t) {
        reach *= task.p(t);
    }
    if (task.start >= task.stop || reach == 0) {
        return {measure_order(order_.size(), {}, {}), {}};
    }
    if (rules_) {
        rules_->move_to(order_);
        search.keeps_soft_rules = std::ranges::max(rules_->closing()) == 0 && task.size == list.rows.size();
    }
    Certificate found = branch_and_bound(task, value_of(task, order_), search);
    found.bound = measure_order(task.start, {}, {}) + reach * found.bound;
    if (!found.opening.empty()) {
        const Indices fixed = Indices(order_).first(task.start).subspan(list.seen);
        found.opening.insert(found.opening.begin(), fixed.begin(), fixed.end());
    }
    for (Index& position : found.opening) {
        position = given_.first_row + list.rows[position];
    }
    return found;
}

}  // namespace seqdiv
