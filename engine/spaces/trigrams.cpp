#include "spaces/trigrams.h"

#include <utility>

namespace seqdiv {
namespace {

constexpr std::uint32_t space = ' ';
constexpr unsigned bits_of_a_character = 21;
constexpr std::uint64_t three_characters = (std::uint64_t{1} << (3 * bits_of_a_character)) - 1;

// Numbers the trigrams. It probes one flat array, since std::unordered_map allocates for every key.
class Vocabulary {
public:
    std::uint32_t number(std::uint64_t trigram) {
        Slot& slot = find(trigram);
        if (slot.trigram == trigram) {
            return slot.number;
        }
        slot = {.trigram = trigram, .number = size_};
        if (++size_ > slots_.size() / 2) {
            grow();
        }
        return size_ - 1;
    }

private:
    static constexpr std::uint64_t vacant = ~std::uint64_t{0};

    struct Slot {
        std::uint64_t trigram = vacant;
        std::uint32_t number = 0;
    };

    Slot& find(std::uint64_t trigram) {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        Index place = (trigram * golden_ratio) >> (64 - bits_);
        while (slots_[place].trigram != trigram && slots_[place].trigram != vacant) {
            place = (place + 1) & (slots_.size() - 1);
        }
        return slots_[place];
    }

    void grow() {
        ++bits_;
        for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(Index{1} << bits_))) {
            if (slot.trigram != vacant) {
                find(slot.trigram) = slot;
            }
        }
    }

    unsigned bits_ = 12;
    std::vector<Slot> slots_ = std::vector<Slot>(Index{1} << bits_);
    std::uint32_t size_ = 0;
};

// Calls meet(trigram) for each one in the text, as three code points packed into one number.
template <class Meet>
void each_trigram(Text text, Meet meet) {
    std::uint64_t window = space;
    std::uint32_t last = space;
    Index read = 1;
    const auto take = [&](std::uint32_t character) {
        if (character == space && last == space) {
            return;
        }
        last = character;
        window = ((window << bits_of_a_character) | character) & three_characters;
        if (++read >= 3) {
            meet(window);
        }
    };
    for (Index at = 0; at <= text.size(); ++at) {
        const Character character = text[at];
        take(character.role() <= Role::punctuation ? space : character.folded());
    }
}

}  // namespace

Trigrams count_trigrams(const Passages& passages) {
    Trigrams counted;
    Vocabulary vocabulary;
    std::vector<Index> latest;  // each trigram's newest entry
    counted.entries.reserve(passages.characters());
    for (Index text = 0; text < passages.size(); ++text) {
        const Index first = counted.entries.size();
        each_trigram(passages[text], [&](std::uint64_t packed) {
            const std::uint32_t trigram = vocabulary.number(packed);
            if (trigram == latest.size()) {
                latest.push_back(0);
                counted.holders.push_back(0);
            } else if (latest[trigram] >= first) {
                ++counted.entries[latest[trigram]].amount;
                return;
            }
            latest[trigram] = counted.entries.size();
            counted.entries.push_back({.trigram = trigram, .amount = 1});
            ++counted.holders[trigram];
        });
        counted.starts.push_back(counted.entries.size());
    }
    return counted;
}

}  // namespace seqdiv
