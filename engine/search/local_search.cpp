#include "search/local_search.h"

#include <cmath>
#include <tuple>

namespace seqdiv {
namespace {

// The factors by which a move must raise the value to be made, and to have every position tried again.
constexpr double progress = 1 + 1e-7;
constexpr double worth_a_round = 1 + 5e-5;

// About how many moves are priced in the time of one question to the rules.
constexpr Index moves_a_question = 24;

// About how many moves are priced in the time of one move under a window.
constexpr Index window_cost = 4;

}  // namespace

LocalSearch::LocalSearch(const Task& task, GainTable& table, Index length)
    : task_(task),
      table_(table),
      length_(length),
      prefix_(table, length),
      later_(table.width()),
      changed_gains_(table.memory() == none ? 0 : length, table.width()),
      free_p_(table.width()),
      weights_(table.size()) {
    if (task.rules != nullptr) {
        checker_ = std::make_unique<RuleChecker>(task, table, length);
        first_effort_ = checker_->effort();
    }
}

Index LocalSearch::effort() const {
    return priced_ + (checker_ ? (checker_->effort() - first_effort_) * moves_a_question : 0);
}

void LocalSearch::start_from(Path path) {
    descend(path, 0);
}

void LocalSearch::restart() {
    const Index place = random_.below(best_.size(), 3);
    const Index forced = random_.below(table_.size(), 2);
    path_.assign(best_.begin(), best_.begin() + static_cast<std::ptrdiff_t>(place));
    double cost_weight = 0;
    if (checker_) {
        priced_ += table_.size();
        checker_->go_to(path_);
        if (std::ranges::find(path_, forced) != path_.end() || checker_->forbids(forced)) {
            return;
        }
        cost_weight = static_cast<double>(random_.below(3)) / 2;
    } else {
        std::ranges::replace(path_, forced, best_[place]);
    }
    path_.push_back(forced);
    build_on(path_, cost_weight);
    descend(path_, (place + 1) % path_.size());
}

Path LocalSearch::best() {
    if (checker_ || !task_.objective.traits().gains_fall) {
        return best_;
    }
    prefix_.follow(best_, 0);
    Path gaining;
    for (Index t = 0; t < best_.size(); ++t) {
        if (prefix_.gains(t)[best_[t]] > 0) {
            gaining.push_back(best_[t]);
        }
    }
    return gaining;
}

// Make moves, taking out position `out` first, until none helps.
void LocalSearch::descend(Path& path, Index out) {
    bool improved = false;
    if (checker_ && !checker_->accepts(path, improved)) {
        return;
    }
    record_ = improved ? -1 : record_;
    const Index length = path.size();
    double value = prefix_.follow(path, 0);
    Index followed = length;  // how far `prefix_` follows the path
    for (Index failures = 0; failures < length; out = out + 1 < length ? out + 1 : 0) {
        task_.signal.check();
        rest_.resize(length - 1);
        for (Index t = 0; t < rest_.size(); ++t) {
            rest_[t] = path[t < out ? t : t + 1];
        }
        prefix_.follow(rest_, std::min(out, followed));
        const Move move = best_insertion(out, value * progress);
        followed = out;
        ++failures;
        priced_ += length * table_.size() * (table_.memory() == none ? 1 : window_cost);
        if (move.place != none) {
            rest_.insert(rest_.begin() + static_cast<std::ptrdiff_t>(move.place), move.member);
            const double moved = prefix_.follow(rest_, move.place);
            followed = std::min(out, move.place);
            // Moves are priced as if effects were mutual. Where they are not, a move may fail to help.
            if (moved > value) {
                path = rest_;
                followed = length;
                failures = moved > value * worth_a_round ? 0 : failures;
                value = moved;
            }
        }
    }
    if (checker_) {
        // A move may have made room for more members. They may also bring breaches with them.
        build_on(path, 0);
        if (!checker_->accepts(path, improved)) {
            return;
        }
        record_ = improved ? -1 : record_;
        value = prefix_.step(path.size()).value;
    }
    if (value > record_) {
        record_ = value * (1 + 1e-9);
        best_ = path;
    }
}

// The best of `moves_` that the rules allow, if any.
LocalSearch::Move LocalSearch::best_allowed(Index out) {
    if (moves_.empty()) {
        return {};
    }
    checker_->go_to(rest_);
    std::ranges::fill(later_, 0.0);  // marks the members that were asked about
    for (const Move& move : moves_) {
        if (std::exchange(later_[move.member], 1) == 0 && checker_->shuts_out(move.member)) {
            free_p_[move.member] = 0;
        }
    }
    std::erase_if(moves_, [this](const Move& move) { return free_p_[move.member] == 0; });
    std::ranges::sort(moves_, {},
                      [](const Move& move) { return std::tuple(-move.value, move.member, move.place); });
    checker_->begin(rest_, out);
    const auto allowed = std::ranges::find_if(
        moves_, [this](const Move& move) { return checker_->allows(rest_, move.place, move.member); });
    return allowed == moves_.end() ? Move{} : *allowed;
}

// Take `later_` from position t + 1 of `rest_` back to t. False if no member put there is worth `needed`.
bool LocalSearch::price_insertions(Index t, double needed) {
    const bool at_end = t == rest_.size();
    const std::span<const double> gains = prefix_.gains(t);
    if (table_.memory() != none) {
        if (!at_end) {
            price_in_window(t);
        }
        return true;
    }
    const Insertion insertion{.combine = table_.combine(),
                              .p = at_end ? 0 : table_.p()[rest_[t]],
                              .gain = at_end ? 0 : gains[rest_[t]],
                              .effects = at_end ? gains.data() : prefix_.step(t).effect,
                              .free_p = free_p_.data(),
                              .gains = gains.data(),
                              .worth = table_.worth(t),
                              .count = table_.width()};
    return loops.price(insertion, needed, later_.data());
}

// A member before position t is in the window of the item there, and no longer in that of the item `memory`
// places further on, which gets its own gain back.
void LocalSearch::price_in_window(Index t) {
    const Index memory = table_.memory();
    const std::span<double> changed = changed_gains_[t];
    table_.gains_with_another(Indices(rest_).first(t + 1), memory - 1, changed);
    const double p = table_.p()[rest_[t]];
    for (Index x = 0; x < later_.size(); ++x) {
        later_[x] = p * (changed[x] + later_[x]);
    }
    if (const Index freed = t + memory; freed < rest_.size()) {
        double reach = 1;
        for (const Index member : Indices(rest_).subspan(t, memory + 1)) {
            reach *= table_.p()[member];
        }
        const double own = prefix_.gains(freed)[rest_[freed]];
        const std::span<const double> was = changed_gains_[freed];
        for (Index x = 0; x < later_.size(); ++x) {
            later_[x] += reach * (own - was[x]);
        }
    }
}

// The place and member that take the value of `rest_` furthest above `bar`, if any does.
LocalSearch::Move LocalSearch::best_insertion(Index out, double bar) {
    std::ranges::copy(table_.p(), free_p_.begin());
    for (const Index member : rest_) {
        free_p_[member] = 0;
    }
    moves_.clear();
    std::ranges::fill(later_, 0.0);
    Move best;
    for (Index t = rest_.size() + 1; t-- > 0;) {
        const PrefixGains::Step& step = prefix_.step(t);
        const std::span<const double> gains = prefix_.gains(t);
        if (!price_insertions(t, step.reach > 0 ? (bar - step.value) / step.reach : infinity)) {
            continue;
        }
        const double worth = table_.worth(t);
        for (Index x = 0; x < table_.size(); ++x) {
            const double value = step.value + step.reach * free_p_[x] * (worth * gains[x] + later_[x]);
            if (value <= bar || free_p_[x] == 0) {
                continue;
            }
            if (checker_) {
                moves_.push_back({t, x, value});
            } else {
                bar = value * tie;
                best = {t, x, value};
            }
        }
    }
    return checker_ ? best_allowed(out) : best;
}

// Extend a path by the odds. Under a budget, `cost_weight` from 0 to 1 says how much an item's cost counts
// against it.
void LocalSearch::build_on(Path& path, double cost_weight) {
    prefix_.follow(path, 0);
    for (Index member = 0; member < table_.size(); ++member) {
        const double burden = cost_weight > 0 ? checker_->burden(member) : 0;
        weights_[member] = odds(table_.p()[member]) / (burden > 1e-9 ? std::pow(burden, cost_weight) : 1);
    }
    for (const Index member : path) {
        weights_[member] = -1;
    }
    while (path.size() < length_) {
        const Index next = best_next(path, weights_);
        if (next == none) {
            return;
        }
        weights_[next] = -1;
        path.push_back(next);
        prefix_.follow(path, path.size() - 1);
    }
}

Index LocalSearch::best_next(Indices path, std::span<const double> weights) {
    const std::span<const double> gains = prefix_.gains(path.size());
    const auto best_of = [&](auto allowed) {
        Index choice = none;
        double highest = -infinity;
        for (Index x = 0; x < weights.size(); ++x) {
            if (weights[x] * gains[x] > highest && weights[x] >= 0 && allowed(x)) {
                highest = weights[x] * gains[x];
                choice = x;
            }
        }
        return choice;
    };
    if (!checker_) {
        return best_of([](Index /*x*/) { return true; });
    }
    checker_->go_to(path);
    const Index harmless = best_of([this](Index x) { return checker_->is_harmless(x); });
    return harmless != none ? harmless : best_of([this](Index x) { return !checker_->forbids(x); });
}

}  // namespace seqdiv
