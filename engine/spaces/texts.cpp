// 1 - cos between texts, as TF-IDF vectors of their character trigrams.
// An empty text is at 0 from another and at 1 from the rest.
#include <array>
#include <cmath>

#include "spaces/space.h"
#include "spaces/trigrams.h"

namespace seqdiv {
namespace {

// Weights are whole numbers, so a product is exact in any order, and equal texts are at exactly 0.
constexpr double unit_length = 1 << 24;

class TextSpace final : public Space {
public:
    explicit TextSpace(Trigrams counted)
        : Space({.size = counted.texts(),
                 .diameter = 1,
                 .cost = 8 * static_cast<double>(counted.entries.size()) /
                         static_cast<double>(std::max<Index>(counted.texts(), 1)),
                 .kind = DistanceKind::trigrams}),
          rows_(std::move(counted)) {
        weigh();
    }

    void distances(Index from, Indices to, std::span<double> out) const override {
        // One text is spread over the whole vocabulary, and wiped again, so that the others can look it up.
        thread_local std::vector<std::uint32_t> spread;
        spread.resize(std::max(spread.size(), rows_.holders.size()));
        const std::span<std::uint32_t> weights(spread);
        for (const auto [trigram, weight] : rows_.of(from)) {
            weights[trigram] = weight;
        }
        std::ranges::transform(to, out.begin(), [&](Index other) {
            if (is_blank(from) || is_blank(other)) {
                return is_blank(from) == is_blank(other) ? 0.0 : 1.0;
            }
            std::uint64_t product = 0;
            for (const auto [trigram, weight] : rows_.of(other)) {
                product += std::uint64_t{weight} * weights[trigram];
            }
            return std::max(0.0,
                            1 - static_cast<double>(product) / std::sqrt(squares_[from] * squares_[other]));
        });
        for (const auto entry : rows_.of(from)) {
            weights[entry.trigram] = 0;
        }
    }

    [[nodiscard]] bool is_blank(Index point) const override { return squares_[point] == 0; }

private:
    // Turns each count into (1 + log count) * (1 + log((1 + texts) / (1 + holders))), in a row of unit
    // length.
    void weigh() {
        const auto texts = static_cast<double>(rows_.texts());
        std::vector<double> rarity(rows_.texts() + 1);
        for (Index holders = 0; holders < rarity.size(); ++holders) {
            rarity[holders] = 1 + std::log((1 + texts) / (1 + static_cast<double>(holders)));
        }
        std::array<double, 32> small_counts{};
        for (Index count = 1; count < small_counts.size(); ++count) {
            small_counts[count] = 1 + std::log(static_cast<double>(count));
        }
        const auto weight = [&](Trigrams::Entry entry) {
            const double frequency =
                entry.amount < small_counts.size() ? small_counts[entry.amount] : 1 + std::log(entry.amount);
            return frequency * rarity[rows_.holders[entry.trigram]];
        };
        std::vector<double> weights;
        for (Index text = 0; text < rows_.texts(); ++text) {
            const std::span<Trigrams::Entry> entries = rows_.of(text);
            weights.resize(entries.size());
            double square = 0;
            for (Index i = 0; i < entries.size(); ++i) {
                weights[i] = weight(entries[i]);
                square += weights[i] * weights[i];
            }
            const double scale = square > 0 ? unit_length / std::sqrt(square) : 0;
            std::uint64_t whole_square = 0;
            for (Index i = 0; i < entries.size(); ++i) {
                entries[i].amount = static_cast<std::uint32_t>(weights[i] * scale);
                whole_square += std::uint64_t{entries[i].amount} * entries[i].amount;
            }
            squares_.push_back(static_cast<double>(whole_square));
        }
    }

    Trigrams rows_;
    std::vector<double> squares_;
};

}  // namespace

std::shared_ptr<const Space> trigram_space(Trigrams counted) {
    return std::make_shared<TextSpace>(std::move(counted));
}

const std::shared_ptr<const Space>& Passages::by_trigrams() const {
    const std::scoped_lock lock(counting_);
    if (!by_trigrams_) {
        by_trigrams_ = trigram_space(count_trigrams(*this));
    }
    return by_trigrams_;
}

}  // namespace seqdiv
