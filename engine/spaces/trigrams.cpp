// A text goes through three short loops, none of which branches on whether a trigram is new to that text. The
// processor cannot predict that, and would lose more time on it than on the work itself.
#include "spaces/trigrams.h"

#include <bit>

namespace seqdiv {
namespace {

constexpr std::uint32_t space = ' ';
constexpr unsigned bits_of_a_character = 21;
constexpr std::uint64_t three_characters = (std::uint64_t{1} << (3 * bits_of_a_character)) - 1;

// Numbers the trigrams. It probes one flat array, since std::unordered_map allocates for every key.
class Vocabulary {
public:
    explicit Vocabulary(Index characters)
        : bits_(std::clamp(static_cast<unsigned>(std::bit_width(characters)), 4U, 16U)),
          slots_(Index{1} << bits_, vacant) {}

    [[nodiscard]] Index size() const { return trigrams_.size(); }

    std::uint32_t number(std::uint64_t trigram) {
        std::uint32_t& slot = find(trigram);
        if (slot != vacant) {
            return slot;
        }
        const auto added = slot = static_cast<std::uint32_t>(size());
        trigrams_.push_back(trigram);
        if (2 * size() > slots_.size()) {
            grow();
        }
        return added;
    }

private:
    static constexpr std::uint32_t vacant = ~std::uint32_t{0};

    std::uint32_t& find(std::uint64_t trigram) {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        Index place = (trigram * golden_ratio) >> (64 - bits_);
        while (slots_[place] != vacant && trigrams_[slots_[place]] != trigram) {
            place = (place + 1) & (slots_.size() - 1);
        }
        return slots_[place];
    }

    void grow() {
        slots_.assign(Index{1} << ++bits_, vacant);
        for (std::uint32_t number = 0; number < size(); ++number) {
            find(trigrams_[number]) = number;
        }
    }

    unsigned bits_;
    std::vector<std::uint32_t> slots_;
    std::vector<std::uint64_t> trigrams_;
};

// The text's trigrams, each as three code points packed into one number. They lie in `storage`.
std::span<std::uint64_t> packed_trigrams(Text text, std::vector<std::uint64_t>& storage) {
    storage.resize(std::max(storage.size(), text.size() + 1));
    std::uint64_t window = space;
    std::uint32_t last = space;
    Index count = 0;
    for (Index at = 0; at <= text.size(); ++at) {
        const std::uint32_t is_kept = text[at].role() > Role::punctuation ? ~0U : 0U;
        const std::uint32_t character = (text[at].folded() & is_kept) | (space & ~is_kept);
        if (((character ^ space) | (last ^ space)) != 0) {
            window = ((window << bits_of_a_character) | character) & three_characters;
            storage[count++] = window;
        }
        last = character;
    }
    return std::span(storage).first(count).last(
        excess(count, 1));  // the first window has only two characters
}

}  // namespace

Trigrams count_trigrams(const Passages& passages) {
    Trigrams counted;
    Vocabulary vocabulary(passages.characters());
    std::vector<std::uint64_t> storage;
    std::vector<std::uint32_t> amounts;  // in the text at hand
    counted.entries.reserve(passages.characters());
    for (Index text = 0; text < passages.size(); ++text) {
        const std::span<std::uint64_t> trigrams = packed_trigrams(passages[text], storage);
        for (std::uint64_t& trigram : trigrams) {
            trigram = vocabulary.number(trigram);
        }
        amounts.resize(vocabulary.size());
        counted.holders.resize(vocabulary.size());
        Index different = 0;
        for (const std::uint64_t number : trigrams) {
            trigrams[different] = number;
            different += amounts[number]++ == 0 ? 1 : 0;
        }
        counted.entries.resize(counted.entries.size() + different);
        counted.starts.push_back(counted.entries.size());
        std::ranges::transform(
            trigrams.first(different), counted.of(text).begin(), [&](std::uint64_t number) {
                ++counted.holders[number];
                return Trigrams::Entry{static_cast<std::uint32_t>(number), std::exchange(amounts[number], 0)};
            });
    }
    return counted;
}

}  // namespace seqdiv
