#include "lists/list.h"

#include <numeric>

#include "lists/scores.h"
#include "lists/sorting.h"

namespace seqdiv {

void GivenList::read(const Batch& batch, Index number, const Scale& scale) {
    first_row = batch.offsets[number];
    const Index size = batch.offsets[number + 1] - first_row;
    batch.scores.copy(first_row, first_row + size, scores);
    roles = batch.roles.empty() ? batch.roles : batch.roles.subspan(first_row, size);
    p.resize(size);
    if (batch.given.empty()) {
        map_scores(scores, scale, p);
    } else {
        std::ranges::copy(batch.given.subspan(first_row - batch.offsets.front(), size), p.begin());
    }
    points.resize(size);
    if (batch.members.empty()) {
        std::copy_n(batch.items.points.begin(), size, points.begin());
    } else {
        std::ranges::transform(batch.members.subspan(first_row, size), points.begin(),
                               [&](Index item) { return batch.items.points[item]; });
    }
}

List& ListBuilder::build(const GivenList& given, const Items& items, bool by_p, Index most_seen,
                         std::span<const Admission> admissions) {
    order_seen_rows(given, most_seen);
    order_rows(given, by_p, admissions);
    list_.points.resize(list_.rows.size());
    list_.p.resize(list_.rows.size());
    for (Index position = 0; position < list_.rows.size(); ++position) {
        list_.points[position] = given.points[list_.rows[position]];
        list_.p[position] = given.p[list_.rows[position]];
    }
    list_.twins.assign(list_.masked, none);
    list_.slots.resize(list_.masked);
    if (items.share_points && admissions.empty()) {
        link_twins(items.space->traits().size);
    } else {
        separate_slots();
    }
    return list_;
}

void ListBuilder::order_seen_rows(const GivenList& given, Index most_seen) {
    std::vector<Index>& rows = list_.rows;
    rows.clear();
    for (Index row = 0; row < given.roles.size(); ++row) {
        if (given.roles[row] <= seen_role) {
            rows.push_back(row);
        }
    }
    list_.recent = 0;
    if (!rows.empty() && given.roles[rows.front()] < seen_role) {
        list_.recent = std::min(rows.size(), most_seen);
        const auto is_later = [&](Index a, Index b) { return given.roles[a] > given.roles[b]; };
        std::ranges::partial_sort(rows, rows.begin() + static_cast<std::ptrdiff_t>(list_.recent), is_later);
        rows.resize(list_.recent);
        std::ranges::reverse(rows);
    }
    list_.seen = rows.size();
}

void ListBuilder::order_rows(const GivenList& given, bool by_p, std::span<const Admission> admissions) {
    const auto roles = given.roles;
    const auto is_pinned = [](std::int64_t role) { return role > free_role; };
    list_.start = list_.seen + static_cast<Index>(std::ranges::count_if(roles, is_pinned));
    std::vector<Index>& rows = list_.rows;
    rows.resize(given.scores.size());
    std::vector<Index> unmasked;
    std::vector<Index> masked;
    Index next_free = list_.start;
    for (Index row = 0; row < given.scores.size(); ++row) {
        const std::int64_t role = roles.empty() ? free_role : roles[row];
        const Admission admission = admissions.empty() ? Admission::as_scored : admissions[row];
        if (is_pinned(role)) {
            rows[list_.seen + static_cast<Index>(role) - 1] = row;
        } else if (role <= seen_role || admission == Admission::dropped) {
            continue;
        } else if (given.scores[row] > -infinity) {
            rows[next_free++] = row;
        } else {
            (admission == Admission::unmasked ? unmasked : masked).push_back(row);
        }
    }
    rows.resize(next_free);
    const std::span<Index> free = std::span(rows).subspan(list_.start);
    sort_falling(free, given.scores);
    if (by_p) {
        sort_falling(free, given.p);
    }
    rows.insert(rows.end(), unmasked.begin(), unmasked.end());
    list_.masked = rows.size();
    rows.insert(rows.end(), masked.begin(), masked.end());
}

void ListBuilder::link_twins(Index point_count) {
    latest_.resize(point_count, none);
    list_.leaders.clear();
    list_.slot_points.clear();
    for (Index position = 0; position < list_.masked; ++position) {
        Index& previous = latest_[list_.points[position]];
        if (previous == none) {
            list_.slots[position] = list_.leaders.size();
            list_.leaders.push_back(position);
            list_.slot_points.push_back(list_.points[position]);
        } else {
            list_.slots[position] = list_.slots[previous];
            list_.twins[previous] = position;
        }
        previous = position;
    }
    for (const Index point : list_.slot_points) {
        latest_[point] = none;
    }
}

void ListBuilder::separate_slots() {
    std::iota(list_.slots.begin(), list_.slots.end(), 0);
    list_.leaders = list_.slots;
    const Indices points = Indices(list_.points).first(list_.masked);
    list_.slot_points.assign(points.begin(), points.end());
}

}  // namespace seqdiv
