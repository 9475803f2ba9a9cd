// EXPLORE (Coppolillo, Manco and Gionis, 2024), adapted to one order as in the paper's appendix E.2.
//
// Each round shows a simulated reader the items of highest (x^-alpha + y^-alpha - 1)^(-1 / alpha), a Clayton
// copula of x = p and y = the distance sum to the accepted items, both scaled to [0, 1]. The reader accepts
// one or leaves. The items that are left follow at random.
#include <cmath>

#include "methods/methods.h"
#include "search/random.h"

namespace seqdiv {
namespace {

class Explorer {
public:
    explicit Explorer(const Task& task)
        : task_(task),
          settings_(task.request.explore),
          p_penalties_(task.size, 1),
          sums_(task.size),
          apart_(task.size),
          accepted_(task.size) {
        for (Index i = task.start; i < task.size; ++i) {
            p_penalties_[i] = penalty(task.p(i), task.p(task.size - 1), task.p(task.start));
        }
        for (Index position = 0; position < task.start; ++position) {
            accept(position);
        }
    }

    void accept(Index position) {
        task_.signal.check();
        accepted_[position] = 1;
        task_.space.distances(task_.point(position), Indices(task_.list.points).first(task_.size), apart_);
        loops.apply(Combine::add, sums_.data(), apart_.data(), sums_.data(), sums_.size());
    }

    // The best items that are not accepted.
    Indices recommend() {
        double lowest = infinity;
        double highest = 0;
        for (Index i = 0; i < task_.size; ++i) {
            if (accepted_[i] == 0) {
                lowest = std::min(lowest, sums_[i]);
                highest = std::max(highest, sums_[i]);
            }
        }
        shown_.clear();
        costs_.clear();
        for (Index i = 0; i < task_.size; ++i) {
            if (is_full() && p_penalties_[i] + 1 >= costs_.back()) {  // p only falls from here
                break;
            }
            if (accepted_[i] == 0) {
                offer(i, p_penalties_[i] + penalty(sums_[i], lowest, highest));
            }
        }
        return shown_;
    }

    // The item that the reader accepts in a round, or none if they leave.
    Index react(Index round, Random& random) const {
        const double tiring =
            1 - std::exp(-static_cast<double>(2 * round + 1) / (settings_.patience * settings_.patience));
        double leaving = 0;
        double still_looking = 1;
        double total = 0;
        for (const Index position : shown_) {
            leaving += tiring * still_looking;
            still_looking *= (1 - tiring) * (1 - task_.p(position));
            total += task_.p(position);
        }
        if (random.uniform() < leaving || total == 0) {
            return none;
        }
        double left = random.uniform() * total;
        for (const Index position : shown_) {
            left -= task_.p(position);
            if (left < 0) {
                return position;
            }
        }
        return shown_.front();
    }

private:
    // The value scaled to [0, 1], to the power of -alpha. The copula falls as a sum of two of these rises.
    [[nodiscard]] double penalty(double value, double lowest, double highest) const {
        if (highest <= lowest * tie) {
            return 1;
        }
        const double share = (value - lowest) / (highest - lowest);
        return settings_.alpha == 0.5 ? 1 / std::sqrt(share) : std::pow(share, -settings_.alpha);
    }

    [[nodiscard]] bool is_full() const { return shown_.size() == settings_.list_size; }

    void offer(Index position, double cost) {
        if (!is_full()) {
            shown_.push_back(position);
            costs_.push_back(cost);
        } else if (cost * tie >= costs_.back()) {
            return;
        }
        Index place = shown_.size() - 1;
        for (; place > 0 && cost * tie < costs_[place - 1]; --place) {
            shown_[place] = shown_[place - 1];
            costs_[place] = costs_[place - 1];
        }
        shown_[place] = position;
        costs_[place] = cost;
    }

    const Task& task_;
    const ExploreSettings& settings_;
    std::vector<double> p_penalties_;
    std::vector<double> sums_;
    std::vector<double> apart_;
    std::vector<std::uint8_t> accepted_;
    std::vector<Index> shown_;
    std::vector<double> costs_;
};

}  // namespace

void explore(const Task& task, Order& order) {
    const bool joins_lists = task.request.explore.joins_lists;
    Random random = Random::for_list(task);
    Explorer explorer(task);
    std::vector<bool> listed(task.size);
    for (Index round = 0; round < task.size - task.start; ++round) {
        for (const Index position : explorer.recommend()) {
            if (joins_lists && !listed[position]) {
                listed[position] = true;
                order.push_back(position);
            }
        }
        const Index accepted = explorer.react(round, random);
        if (accepted == none || order.size() >= task.stop) {
            break;
        }
        explorer.accept(accepted);
        if (!joins_lists) {
            order.push_back(accepted);
        }
    }
    fill_at_random(task, random, order);
}

}  // namespace seqdiv
