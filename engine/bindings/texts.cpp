// Items that are described by their text.
#include <array>

#include "bindings/bindings.h"
#include "objectives/objective.h"
#include "wording/lexicon.h"

namespace seqdiv {
namespace {

struct BoundLexicon {
    std::shared_ptr<const Lexicon> lexicon;
};

Text text_of(BufferRefs& buffers, nb::handle codes, nb::handle table) {
    return {buffers.span<const std::uint32_t>(codes), buffers.span<const std::uint32_t>(table)};
}

// Collects numbers of which few are different. The latest ones are looked up in a small table first.
class Different {
public:
    void add(std::uint64_t number) {
        std::uint64_t& recent = recent_[extended(0, number) >> 53U];
        if (std::exchange(recent, number + 1) != number + 1) {
            numbers_.push_back(number);
        }
    }

    std::vector<std::uint64_t> sorted() {
        std::ranges::sort(numbers_);
        numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
        return std::move(numbers_);
    }

private:
    std::array<std::uint64_t, 2048> recent_{};
    std::vector<std::uint64_t> numbers_;
};

// What seqdiv/items/characters.py must see to: the characters that the table lacks, those that expand, and
// each joining one in a pair with the one before it.
auto special_characters(nb::handle codes, nb::handle table) {
    BufferRefs buffers;
    const Text text = text_of(buffers, codes, table);
    Different unknown;
    Different expanding;
    Different pairs;
    for (Index at = 0; at < text.size(); ++at) {
        const Character character = text[at];
        if (character.entry == 0) {
            unknown.add(text.codes[at]);
        } else if (character.expands()) {
            expanding.add(text.codes[at]);
        }
        if (character.joins() && at > 0) {
            pairs.add((std::uint64_t{text.codes[at - 1]} << 21U) | text.codes[at]);
        }
    }
    return std::tuple(unknown.sorted(), expanding.sorted(), pairs.sorted());
}

BoundLexicon make_lexicon(nb::handle codes, nb::handle starts, nb::handle table, nb::handle kinds,
                          nb::handle senses) {
    BufferRefs buffers;
    return {std::make_shared<const Lexicon>(text_of(buffers, codes, table), buffers.span<const Index>(starts),
                                            buffers.span<const Index>(kinds),
                                            buffers.span<const Index>(senses))};
}

BoundItems texts(nb::handle codes, nb::handle starts, nb::handle table, const BoundLexicon& known,
                 const BoundItems* vectors) {
    return hold([&](BufferRefs& buffers) {
        auto passages = std::make_shared<const Passages>(text_of(buffers, codes, table),
                                                         buffers.span<const Index>(starts), known.lexicon);
        if (vectors != nullptr) {
            buffers.share(vectors->buffers);
        }
        const WithoutGil released;
        // Items with the same vector may differ in their words, so each has a point of its own.
        return Items{.space = vectors != nullptr ? vectors->items.space : passages->by_trigrams(),
                     .points = first_numbers(passages->size()),
                     .passages = std::move(passages)};
    });
}

// Each item of `order` that is not itself a copy claims the later ones that it leaves next to no gain.
void find_originals(const BoundItems& held, nb::handle order, nb::handle out) {
    constexpr double gain_of_a_copy = 0.1;
    BufferRefs buffers;
    const Indices items = buffers.span<const Index>(order);
    const auto originals = buffers.span<Index>(out);
    const WithoutGil released;
    std::vector<double> values(items.size());  // equal scores, so that the first item is the top hit
    const auto objective = distinct_objective({held.items, items, values});
    const auto effects = objective->effects({});
    std::vector<Index> left(items.rbegin(), items.rend());
    while (!left.empty()) {
        const Index original = left.back();
        left.pop_back();
        effects->of({&original, 1}, left, values);
        for (Index i = 0; i < left.size(); ++i) {
            originals[left[i]] = values[i] <= gain_of_a_copy ? original : left[i];
        }
        std::erase_if(left, [&](Index item) { return originals[item] != item; });
    }
}

}  // namespace

void bind_texts(nb::module_& module) {
    const nb::class_<BoundLexicon> lexicon(module, "Lexicon");
    module.def("lexicon", make_lexicon);
    module.def("special_characters", special_characters);
    module.def("texts", texts, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def("find_originals", find_originals);
}

}  // namespace seqdiv
