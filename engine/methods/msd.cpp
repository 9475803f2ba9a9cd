// Max-sum diversification (Borodin, Lee and Ye, 2012).
//
// Takes the highest (1 - diversity) * p + diversity * the sum of distances to the earlier items.
// The paper's lambda is diversity / (1 - diversity).
#include "methods/methods.h"
#include "objectives/window.h"
#include "search/greedy_steps.h"

namespace seqdiv {
namespace {

// The sums soon outweigh p, so bounds rule out little. On a short list it is faster to keep every sum up to
// date.
class EverySum final : public Gains {
public:
    EverySum(const Space& space, Indices points) : space_(space), points_(points), sums_(points.size()) {}

    // The stretches go forwards and backwards in turn, so that each pass starts on what is still in the
    // cache.
    void append(Index slot) override {
        constexpr Index stretch = 16;
        const Index stretches = (points_.size() + stretch - 1) / stretch;
        std::array<double, stretch> apart;
        for (Index i = 0; i < stretches; ++i) {
            const Index first = stretch * (size_ % 2 == 0 ? stretches - 1 - i : i);
            const Indices some = points_.subspan(first, std::min(stretch, points_.size() - first));
            space_.distances(points_[slot], some, apart);
            for (Index j = 0; j < some.size(); ++j) {
                sums_[first + j] += apart[j];
            }
        }
        ++size_;
    }

    double most() override { return static_cast<double>(size_) * space_.diameter(); }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(sums_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return sums_[slot]; });
    }

private:
    const Space& space_;
    Indices points_;
    std::vector<double> sums_;
    Index size_ = 0;
};

}  // namespace

void msd(const Task& task, Order& order) {
    constexpr Index short_list = 200;
    const Merit merit = Merit::weighted(task.request.diversity);
    const Indices points = task.list.slot_points;
    const Index memory = task.request.memory;
    if (points.size() > short_list || memory != none || !task.space.row(points.front()).empty()) {
        const auto sum = windowed(sum_objective({.items = task.items}), memory);
        extend(task, *sum, merit, order, task.stop);
        return;
    }
    const auto make_picker = [&] {
        return std::make_unique<MeritPicker>(
            task, MeritPicker::Setting{.merit = merit,
                                       .gains = std::make_unique<EverySum>(task.space, points),
                                       .opens_by_score = true});
    };
    extend(task, std::ref(make_picker), order, task.stop);
}

}  // namespace seqdiv
