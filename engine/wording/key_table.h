// A table from hashes to values. It probes one flat array, since std::unordered_map allocates for every key.
#pragma once

#include <bit>
#include <vector>

#include "common.h"

namespace seqdiv {

// Words are compared by 64-bit hashes, whose collisions are too rare to matter.
using Key = std::uint64_t;

inline constexpr Key empty_key = 0xCBF29CE484222325;

constexpr Key extended(Key key, std::uint64_t more) {
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    return (std::rotl(key, 23) ^ more) * golden_ratio;
}

template <class Value>
class KeyTable {
public:
    // It holds up to `count` keys, and does not grow.
    explicit KeyTable(Index count = 0)
        : bits_(static_cast<unsigned>(std::bit_width(2 * count + 1))), slots_(Index{1} << bits_) {}

    // The key's value, which starts as Value{}.
    Value& operator[](Key key) {
        Slot& slot = slots_[place(key)];
        slot.key = key;
        return slot.value;
    }

    [[nodiscard]] const Value* find(Key key) const {
        const Slot& slot = slots_[place(key)];
        return slot.key == key ? &slot.value : nullptr;
    }

private:
    static constexpr Key vacant = ~Key{0};

    struct Slot {
        Key key = vacant;
        Value value{};
    };

    [[nodiscard]] Index place(Key key) const {
        Index at = key >> (64 - bits_);
        while (slots_[at].key != key && slots_[at].key != vacant) {
            at = (at + 1) & (slots_.size() - 1);
        }
        return at;
    }

    unsigned bits_;
    std::vector<Slot> slots_;
};

}  // namespace seqdiv
