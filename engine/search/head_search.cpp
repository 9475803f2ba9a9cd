#include "search/head_search.h"

#include "search/local_search.h"
#include "search/merit_picker.h"

namespace seqdiv {
namespace {

// The search may price so many moves: some for each item and place in the result. Where distances are only
// looked up, or are few, it gets no fewer than a number that grows with the head, since a short head has few
// orders.
Index budget_for(const Task& task, Index length) {
    constexpr Index moves_each = 4;
    constexpr Index most_moves = 600'000;
    const bool cheap = task.space.traits().cost == 0 || task.size - task.start <= 3 * length;
    const Index fewest = std::clamp<Index>(cheap ? 40 * length * length * length : 0, 2400, 30'000);
    if (task.size - task.start <= 16) {
        // Under rules a short list has few allowed moves, and needs its restarts all the more.
        return task.rules != nullptr ? most_moves : 40'000;
    }
    return std::clamp(moves_each * task.size * (task.stop - task.start), fewest, most_moves);
}

// The rising positions of the candidates worth searching.
std::vector<Index> shortlist(const Task& task, std::span<const Order> starts, Indices runners_up,
                             Index head) {
    std::vector<Index> listed(runners_up.begin(), runners_up.end());
    for (const Order& start : starts) {
        const Indices own = Indices(start).first(std::min(head, start.size())).subspan(task.start);
        listed.insert(listed.end(), own.begin(), own.end());
    }
    Index next = task.start;
    for (; next < std::min(head + most_runners_up, task.size); ++next) {
        listed.push_back(next);
    }
    std::ranges::sort(listed);
    listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
    // The most relevant of the rest join too, up to a number that fills the vector registers.
    constexpr Index register_fill = 8;
    const Index fewest = std::min<Index>(16, task.size - task.start);
    for (; next < task.size && (listed.size() % register_fill > 0 || listed.size() < fewest); ++next) {
        if (const auto place = std::ranges::lower_bound(listed, next);
            place == listed.end() || *place != next) {
            listed.insert(place, next);
        }
    }
    return listed;
}

}  // namespace

Order search_head(const Task& task, std::span<const Order> starts, Indices runners_up, Index head) {
    const std::vector<Index> positions = shortlist(task, starts, runners_up, head);
    const Index length = head - task.start;
    GainTable table(task, positions);
    LocalSearch search(task, table, length);
    Path previous;
    for (const Order& start : starts) {
        Path path;
        for (Index t = task.start; t < std::min(head, start.size()); ++t) {
            path.push_back(
                static_cast<Index>(std::ranges::lower_bound(positions, start[t]) - positions.begin()));
        }
        if (path != previous) {
            search.start_from(path);
        }
        previous = std::move(path);
    }
    const Index budget = budget_for(task, length);
    const Index most_restarts = table.size() * length * (task.rules != nullptr ? 4 : 1);
    for (Index restarts = 0; restarts < most_restarts && search.effort() < budget; ++restarts) {
        search.restart();
    }
    Order order(starts.front().begin(), starts.front().begin() + static_cast<std::ptrdiff_t>(task.start));
    for (const Index member : search.best()) {
        order.push_back(positions[member]);
    }
    return order;
}

}  // namespace seqdiv
