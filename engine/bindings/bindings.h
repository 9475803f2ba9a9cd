// The module seqdiv._engine. Only this folder knows Python, and _engine.pyi describes each name.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/buffers.h"
#include "bindings/gil.h"
#include "rules/rule.h"

namespace seqdiv {

// Each of these holds an object of the engine, and the arrays that it borrows.
struct BoundItems {
    BufferRefs buffers;
    Items items;
    Index unusual = 0;
};

struct BoundRule {
    BufferRefs buffers;
    RuleSpec spec;
};

struct BoundBatch {
    BoundBatch(const BoundItems& items, nb::handle scores, nb::handle offsets, nb::handle members,
               nb::handle roles, nb::handle given)
        : batch{.items = items.items,
                .scores = buffers.of(scores).scores(),
                .offsets = buffers.span<const Index>(offsets),
                .members = buffers.span<const Index>(members),
                .roles = buffers.span<const std::int64_t>(roles),
                .given = buffers.span<const double>(given)} {}

    [[nodiscard]] Index count() const { return batch.offsets.size() - 1; }

    BufferRefs buffers;
    Batch batch;
};

inline Topics topics_of(BufferRefs& buffers, nb::handle starts, nb::handle labels, Index count) {
    return {.starts = buffers.span<const Index>(starts),
            .labels = buffers.span<const Index>(labels),
            .count = count};
}

// Items that `make(loans)` builds. It borrows its arrays first, and may then release the GIL.
template <class Make>
BoundItems hold(Make make) {
    BoundItems held;
    held.items = make(held.buffers);
    return held;
}

void bind_items(nb::module_& module);
void bind_texts(nb::module_& module);
void bind_request(nb::module_& module);
void bind_rules(nb::module_& module);
void bind_learned(nb::module_& module);
void bind_calls(nb::module_& module);
void bind_nested_lists(nb::module_& module);

}  // namespace seqdiv
