// The kinds of items, except for texts.
#include "bindings/bindings.h"

namespace seqdiv {
namespace {

BoundItems cosine(nb::handle vectors, double diameter) {
    BoundItems held;
    const auto grid = held.buffers.of(vectors).grid<float>();
    const WithoutGil released;
    CosineItems made = cosine_items(grid, diameter);
    held.items = std::move(made.items);
    held.unusual = made.unusual;
    return held;
}

BoundItems with_topics(const BoundItems& items, nb::handle starts, nb::handle labels, nb::handle chances,
                       nb::handle weights) {
    BoundItems held = items;
    const auto worths = held.buffers.span<const double>(weights);
    Topics& topics = held.items.topics.emplace(topics_of(held.buffers, starts, labels, worths.size()));
    topics.chances = held.buffers.span<const double>(chances);
    topics.weights = worths;
    return held;
}

BoundItems mixed(const std::vector<const BoundItems*>& parts, const std::vector<double>& weights) {
    return hold([&](BufferRefs& buffers) {
        std::vector<Items> items;
        for (const BoundItems* part : parts) {
            buffers.share(part->buffers);
            items.push_back(part->items);
        }
        return mixed_items(items, weights);
    });
}

void distance_matrix(const BoundItems& held, nb::handle members, nb::handle out) {
    BufferRefs buffers;
    const Indices chosen = buffers.span<const Index>(members);
    const auto cells = buffers.span<double>(out, 2);
    const WithoutGil released;
    std::vector<Index> points(chosen.size());
    std::ranges::transform(chosen, points.begin(), [&](Index item) { return held.items.points[item]; });
    for (Index i = 0; i < points.size(); ++i) {
        held.items.space->distances(points[i], points, cells.subspan(i * points.size(), points.size()));
    }
}

}  // namespace

void bind_items(nb::module_& module) {
    nb::class_<BoundItems>(module, "Items")
        .def("__len__", [](const BoundItems& held) { return held.items.points.size(); })
        .def_ro("unusual", &BoundItems::unusual)
        .def_prop_ro("rounding", [](const BoundItems& held) { return held.items.space->traits().rounding; })
        .def_prop_ro("cost", [](const BoundItems& held) { return held.items.space->traits().cost; })
        .def_prop_ro("point_count", [](const BoundItems& held) { return held.items.space->traits().size; })
        .def_prop_ro("kernel_rank",
                     [](const BoundItems& held) { return held.items.space->traits().kernel_rank; })
        .def("distance_matrix", distance_matrix)
        .def("with_topics", with_topics);
    module.def("cosine", cosine);
    module.def("euclidean", [](nb::handle vectors, double unit, double diameter) {
        return hold([&](BufferRefs& buffers) {
            return euclidean_items(buffers.of(vectors).grid<float>(), unit, diameter);
        });
    });
    module.def("hamming", [](nb::handle rows, Index bits) {
        return hold(
            [&](BufferRefs& buffers) { return hamming_items(buffers.of(rows).grid<std::uint8_t>(), bits); });
    });
    module.def("jaccard", [](nb::handle starts, nb::handle labels, Index count, nb::handle points) {
        return hold([&](BufferRefs& buffers) {
            return jaccard_items(topics_of(buffers, starts, labels, count),
                                 buffers.span<const Index>(points));
        });
    });
    module.def("table", [](nb::handle table, double diameter) {
        return hold(
            [&](BufferRefs& buffers) { return table_items(buffers.of(table).grid<double>(), diameter); });
    });
    module.def("mixed", mixed);
    module.def("bare",
               [](Index count) { return hold([&](BufferRefs& /*buffers*/) { return bare_items(count); }); });
}

}  // namespace seqdiv
