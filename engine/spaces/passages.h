// The texts of items, as characters. Their words are read only when a list compares two of them.
#pragma once

#include <mutex>

#include "spaces/space.h"

namespace seqdiv {

// The part that a character plays in a word. Chinese has ideographs; kana and Thai letters are unspaced.
enum class Role : std::uint8_t {
    space = 1,
    punctuation,
    symbol,
    digit,
    letter,
    capital,
    mark,
    ideograph,
    unspaced
};

// An entry of the table in seqdiv/items/characters.py.
struct Character {
    std::uint32_t entry;

    // In NFKC form, and without case.
    [[nodiscard]] char32_t folded() const { return entry & 0x1FFFFFU; }
    [[nodiscard]] Role role() const { return static_cast<Role>((entry >> 21U) & 15U); }
    [[nodiscard]] unsigned digit() const { return (entry >> 25U) & 15U; }
    [[nodiscard]] bool expands() const { return ((entry >> 30U) & 1U) != 0; }
    [[nodiscard]] bool joins() const { return (entry >> 31U) != 0; }
};

struct Text {
    std::span<const std::uint32_t> codes;
    std::span<const std::uint32_t> table;

    [[nodiscard]] Index size() const { return codes.size(); }

    // Past either end there are spaces.
    [[nodiscard]] Character operator[](Index at) const {
        return {table[at < codes.size() ? codes[at] : ' ']};
    }
};

class Lexicon;

class Passages {
public:
    // Passage a has the characters of `all` from starts[a] to starts[a + 1]. Trigrams need no lexicon.
    Passages(Text all, Indices starts, std::shared_ptr<const Lexicon> lexicon = nullptr)
        : all_(all), starts_(starts), lexicon_(std::move(lexicon)) {}

    [[nodiscard]] Index size() const { return starts_.size() - 1; }
    [[nodiscard]] Index characters() const { return all_.size(); }
    [[nodiscard]] const Lexicon& lexicon() const { return *lexicon_; }

    [[nodiscard]] Text operator[](Index passage) const {
        return {all_.codes.subspan(starts_[passage], starts_[passage + 1] - starts_[passage]), all_.table};
    }

    // 1 - cos between TF-IDF vectors of character trigrams. It is built when first asked for.
    [[nodiscard]] const std::shared_ptr<const Space>& by_trigrams() const;

private:
    Text all_;
    Indices starts_;
    std::shared_ptr<const Lexicon> lexicon_;
    mutable std::mutex counting_;
    mutable std::shared_ptr<const Space> by_trigrams_;
};

}  // namespace seqdiv
