// Items that are described by their text.
#include "bindings/bindings.h"
#include "objectives/objective.h"
#include "wording/passages.h"

namespace seqdiv {
namespace {

BoundItems texts(nb::handle codes, nb::handle starts, nb::handle table, const BoundItems* vectors) {
    return hold([&](BufferRefs& buffers) {
        const Text all{buffers.span<const std::uint32_t>(codes), buffers.span<const std::uint32_t>(table)};
        auto passages = std::make_shared<const Passages>(all, buffers.span<const Index>(starts));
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
    module.def("texts", texts, nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
    module.def("find_originals", find_originals);
}

}  // namespace seqdiv
