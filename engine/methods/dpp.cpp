// Greedy inference for a determinantal point process (Chen, Zhang and Zhou, 2018).
//
// Takes the highest (1 - diversity) * p + diversity * log(det S[R + i] / det S[R]), where S = 1 - d and R
// holds the earlier items. The ratio of determinants is the residual of an incremental Cholesky
// factorisation. Residuals only fall, so a row is brought up to date only if it might still win. Once
// no residual is left, the rest follow by score.
#include <cmath>

#include "methods/methods.h"
#include "objectives/lazy_distances.h"
#include "search/greedy_steps.h"

namespace seqdiv {
namespace {

// Added to each log so that gains are positive, as the picker needs them. It changes no choice.
constexpr double lift = 32;

constexpr Index short_prefix = 16;

class LogResiduals final : public Gains {
public:
    explicit LogResiduals(const Task& task)
        : signal_(task.signal),
          used_up_(10 * task.space.traits().rounding),
          depth_(std::min({task.stop, task.list.slot_points.size(), task.space.traits().kernel_rank})),
          prefix_(task.space, task.list.slot_points, depth_),
          factor_(task.list.slot_points.size(), depth_),
          residuals_(task.list.slot_points.size(), 1),
          logs_(task.list.slot_points.size(), lift) {
        basis_.reserve(depth_);
    }

    // An item without a residual adds nothing to the basis.
    void append(Index slot) override {
        if (basis_.size() < depth_ && of(slot) > 0) {
            basis_.push_back({factor_[slot].data(), 1 / std::sqrt(residuals_[slot])});
            prefix_.append(slot);
        }
        residuals_[slot] = 0;
        logs_[slot] = -infinity;
    }

    double most() override { return basis_.size() < depth_ ? lift : -infinity; }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(logs_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        // Under its floor a residual is too small to win. Past a short prefix a row that is read at all is
        // brought fully up to date, since reading it again would cost more.
        const bool is_short = prefix_.size() <= short_prefix;
        std::array<double, longest_block> floors;
        for (Index i = 0; i < slots.size(); ++i) {
            gains[i] = residuals_[slots[i]];  // as it was
            const double spare = logs_[slots[i]] - enough[i] + 1e-9;
            floors[i] = is_short ? std::max(used_up_, gains[i] * (1 - spare)) : used_up_;
        }
        prefix_.run(
            slots, is_short ? 4 : longest_block,
            [this](Index slot, Index column, double apart) { add_column(slot, column, 1 - apart); },
            [&](Index i) {
                signal_.check();
                if (i + 1 < slots.size() && !is_short && prefix_.behind(slots[i]) > 1) {
                    prefetch(factor_[slots[i + 1]].first(prefix_.size()));
                }
                return residuals_[slots[i]] > floors[i];
            });
        for (Index i = 0; i < slots.size(); ++i) {
            const double residual = basis_.size() < depth_ ? residuals_[slots[i]] : 0;
            gains[i] = logs_[slots[i]] =
                residual > used_up_ ? new_log(logs_[slots[i]], gains[i], residual, enough[i]) : -infinity;
        }
    }

private:
    struct Pivot {
        const double* row;
        double scale;  // 1 / its diagonal entry
    };

    // A logarithm is slow, and log(1 - x) <= -x - x^2 / 2 mostly shows that it is not needed.
    static double new_log(double old_log, double old_residual, double residual, double enough) {
        const double lost = 1 - residual / old_residual;
        const double ceiling = old_log - lost - lost * lost / 2;
        return ceiling <= enough ? ceiling : lift + std::log(residual);
    }

    void add_column(Index slot, Index column, double similarity) {
        const std::span<double> own = factor_[slot];
        const Pivot& pivot = basis_[column];
        double known = 0;
        if (column < 12) {
            for (Index j = 0; j < column; ++j) {
                known += own[j] * pivot.row[j];
            }
        } else {
            known = loops.inner_product(own.data(), pivot.row, column);
        }
        own[column] = (similarity - known) * pivot.scale;
        residuals_[slot] -= own[column] * own[column];
    }

    const Signal& signal_;
    double used_up_;
    Index depth_;
    LazyDistances prefix_;
    Matrix<double> factor_;
    std::vector<Pivot> basis_;
    std::vector<double> residuals_;
    std::vector<double> logs_;
};

}  // namespace

void dpp(const Task& task, Order& order) {
    const auto make_picker = [&] {
        return std::make_unique<MeritPicker>(
            task, MeritPicker::Setting{.merit = Merit::weighted(task.request.diversity),
                                       .gains = std::make_unique<LogResiduals>(task),
                                       .opens_by_score = true});
    };
    extend(task, make_picker, order, task.stop);
}

}  // namespace seqdiv
