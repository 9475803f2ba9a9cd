#include "spaces/table.h"

namespace seqdiv {
namespace {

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

    [[nodiscard]] std::span<const double> row(Index point) const override { return table_[point]; }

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
        .size = table.height, .diameter = diameter, .negative_type = false, .kind = DistanceKind::unknown};
    return {.space = std::make_shared<TableSpace>(table, traits), .points = first_numbers(table.height)};
}

Items bare_items(Index count) {
    return {.space = std::make_shared<TableSpace>(std::vector<double>(1), Space::Traits{.size = 1}),
            .points = std::vector<Index>(count),
            .share_points = true};
}

}  // namespace seqdiv
