#include "spaces/table.h"

#include <array>

#include "loops/loops.h"

namespace seqdiv {
namespace {

// Keeps the sum of every point of the table, since adding a whole row is faster than picking from it.
class RowSums final : public Gains {
public:
    RowSums(Grid<double> table, Indices points, double diameter)
        : table_(table), points_(points), diameter_(diameter), totals_(table.width) {}

    void append(Index slot) override {
        loops.apply(Combine::add, totals_.data(), table_[points_[slot]].data(), totals_.data(),
                    totals_.size());
        most_ += diameter_;
    }

    double most() override { return most_; }

    std::span<const double> ceilings(Index first, Index count) override {
        for (Index i = 0; i < count; ++i) {
            ceilings_[i] = totals_[points_[first + i]];
        }
        return {ceilings_.data(), count};
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        for (Index i = 0; i < slots.size(); ++i) {
            gains[i] = totals_[points_[slots[i]]];
        }
    }

private:
    Grid<double> table_;
    Indices points_;
    double diameter_;
    double most_ = 0;
    std::vector<double> totals_;
    std::array<double, longest_wave> ceilings_;
};

class TableSpace final : public Space {
public:
    TableSpace(Grid<double> table, Traits given) : Space(given), table_(table) {}

    TableSpace(std::vector<double> cells, Traits given)
        : Space(given), own_cells_(std::move(cells)), table_{own_cells_, given.size, given.size} {}

    void distances(Index from, Indices to, std::span<double> out) const override {
        const auto row = table_[from];
        for (Index i = 0; i < to.size(); ++i) {
            out[i] = row[to[i]];
        }
    }

    [[nodiscard]] std::unique_ptr<Gains> distance_sums(Indices points, Index /*steps*/) const override {
        return table_.width <= 4 * points.size() ? std::make_unique<RowSums>(table_, points, diameter())
                                                 : nullptr;
    }

private:
    std::vector<double> own_cells_;
    Grid<double> table_;
};

}  // namespace

std::shared_ptr<const Space> tabulated(const Space& space) {
    Space::Traits traits = space.traits();
    traits.cost = 0;
    const std::vector<Index> points = first_numbers(traits.size);
    std::vector<double> cells(traits.size * traits.size);
    for (const Index point : points) {
        space.distances(point, points, std::span(cells).subspan(point * traits.size, traits.size));
    }
    return std::make_shared<TableSpace>(std::move(cells), traits);
}

Items table_items(Grid<double> table, double diameter) {
    const Space::Traits traits{
        .size = table.height, .diameter = diameter, .negative_type = false, .gauge = Gauge::unknown};
    return {.space = std::make_shared<TableSpace>(table, traits), .points = first_numbers(table.height)};
}

Items bare_items(Index count) {
    return {.space = std::make_shared<TableSpace>(std::vector<double>(1), Space::Traits{.size = 1}),
            .points = std::vector<Index>(count),
            .share_points = true};
}

}  // namespace seqdiv
