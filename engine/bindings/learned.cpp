// A fitted ranker, and the features that it is fitted on.
#include "bindings/bindings.h"
#include "learned/features.h"
#include "lists/list.h"

namespace seqdiv {
namespace {

using namespace nb::literals;

using ShareAndWeights = std::pair<double, std::vector<double>>;

RankerModel ranker_model(bool distances, bool text, ShareAndWeights relevance, ShareAndWeights overlap,
                         std::vector<float> direction) {
    return {.sources = {.distances = distances, .text = text},
            .relevance = {relevance.first, std::move(relevance.second)},
            .overlap = {overlap.first, std::move(overlap.second)},
            .direction = std::move(direction)};
}

ListFeatures features_of(const BoundBatch& held, bool distances, bool text) {
    const WithoutGil released;
    GivenList given;
    given.read(held.batch, 0, {});
    return {{held.batch.items, given.points, given.scores}, {.distances = distances, .text = text}};
}

void write_hits(const ListFeatures& features, nb::handle out) {
    BufferRefs buffers;
    const auto cells = buffers.span<float>(out, 2);
    const auto columns = features.of_hits();
    if (cells.size() != columns.size() * features.rows().size()) {
        throw nb::value_error("The engine has another number of features.");
    }
    auto next = cells.begin();
    for (Index hit = 0; hit < features.rows().size(); ++hit) {
        next = std::ranges::transform(columns, next, [hit](const Column& column) { return column[hit]; }).out;
    }
}

void write_pairs(const ListFeatures& features, nb::handle firsts, nb::handle seconds, nb::handle out) {
    BufferRefs buffers;
    const Indices a = buffers.span<const Index>(firsts);
    const Indices b = buffers.span<const Index>(seconds);
    auto next = buffers.span<double>(out, 2).begin();
    for (Index pair = 0; pair < a.size(); ++pair) {
        for (const Similarities& source : features.similarities()) {
            next = std::ranges::copy(source.of_pair(a[pair], b[pair]), next).out;
        }
    }
}

}  // namespace

void bind_learned(nb::module_& module) {
    module.attr("most_hits") = most_hits;
    const nb::class_<RankerModel> model_class(module, "RankerModel");
    module.def("ranker_model", ranker_model, "distances"_a, "text"_a, "relevance"_a, "overlap"_a,
               "direction"_a);
    nb::class_<ListFeatures>(module, "ListFeatures")
        .def_prop_ro("rows",
                     [](const ListFeatures& features) {
                         return std::vector<Index>(features.rows().begin(), features.rows().end());
                     })
        .def("write_hits", write_hits)
        .def("write_pairs", write_pairs);
    module.def("list_features", features_of, "batch"_a, "distances"_a, "text"_a);
}

}  // namespace seqdiv
