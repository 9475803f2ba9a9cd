// The calls that do the work. Each borrows its arrays, and then runs without the GIL.
#include <array>

#include "bindings/bindings.h"
#include "calls/evaluator.h"
#include "calls/ranker.h"
#include "learned/learned.h"
#include "lists/scores.h"
#include "methods/methods.h"

namespace seqdiv {
namespace {

std::vector<RuleSpec> specs_of(const std::vector<const BoundRule*>& rules) {
    std::vector<RuleSpec> specs(rules.size());
    std::ranges::transform(rules, specs.begin(), &BoundRule::spec);
    return specs;
}

template <class Number>
std::span<Number> part_of(std::span<Number> all, Index first, Index last) {
    return all.empty() ? all : all.subspan(first, last - first);
}

std::optional<std::pair<Index, Index>> rank(const Request& request, const BoundBatch& held,
                                            const std::vector<const BoundRule*>& rules, bool by_row,
                                            const Signal& signal, nb::handle outputs) {
    BufferRefs buffers;
    const Indices starts = buffers.span<const Index>(outputs.attr("offsets"));
    const auto rows = buffers.span<Index>(outputs.attr("rows"));
    const auto reaches = buffers.span<double>(outputs.attr("reach"));
    const auto gains = buffers.span<double>(outputs.attr("gains"));
    const auto values = buffers.span<double>(outputs.attr("values"));
    const auto counts = buffers.span<Index>(outputs.attr("counts"));
    const auto barring = buffers.span<Index>(outputs.attr("barring"));
    const auto broken = buffers.span<std::uint8_t>(outputs.attr("broken"), 2);
    const std::vector<RuleSpec> specs = specs_of(rules);
    const WithoutGil released;
    Ranker ranker(request, held.batch, {specs, by_row}, signal);
    for (Index g = 0; g < held.count(); ++g) {
        signal.check();
        try {
            const Summary summary =
                ranker.rank(g, {.rows = part_of(rows, starts[g], starts[g + 1]),
                                .reaches = part_of(reaches, starts[g], starts[g + 1]),
                                .gains = part_of(gains, starts[g], starts[g + 1]),
                                .broken = part_of(broken, g * specs.size(), (g + 1) * specs.size())});
            counts[g] = summary.count;
            barring[g] = summary.barring;
            values[g] = summary.value;
        } catch (const PinBreaksRule& pin) {
            return std::pair(held.batch.offsets[g] + pin.row, pin.rule);
        }
    }
    return std::nullopt;
}

// A list's value, the length of its result, and the rules that it breaks.
using Alone = std::optional<std::tuple<double, Index, std::vector<Index>>>;

struct OneList {
    Scores scores;
    Indices members;  // each row's item, or empty
    Indices seen;     // rows, the oldest first
};

// Nothing if the list calls for a message.
Alone rank_alone(const Request& request, const Items& items, const OneList& list,
                 std::span<const RuleSpec> specs, Result result) {
    const Scores& scores = list.scores;
    const std::array<Index, 2> offsets{0, scores.floats.size() + scores.doubles.size()};
    std::vector<double> copied;
    scores.copy(0, offsets[1], copied);
    const Findings found = inspect_scores(copied);
    const Index size = list.members.empty() ? items.points.size() : list.members.size();
    if (copied.empty() || copied.size() != size || found.invalid != none || found.stand_ins > -infinity ||
        found.lone != none || found.rising) {
        return std::nullopt;
    }
    std::vector<std::int64_t> roles(list.seen.empty() ? 0 : size, free_role);
    for (Index i = 0; i < list.seen.size(); ++i) {
        if (list.seen[i] >= size) {
            return std::nullopt;
        }
        roles[list.seen[i]] = seen_role - static_cast<std::int64_t>(list.seen.size() - i);
    }
    const Batch batch{
        .items = items, .scores = scores, .offsets = offsets, .members = list.members, .roles = roles};
    const Signal never;
    std::vector<std::uint8_t> breaks(specs.size());
    result.broken = breaks;
    const Summary summary = Ranker(request, batch, {specs, true}, never).rank(0, result);
    if (summary.barring != none) {
        return std::nullopt;
    }
    std::vector<Index> broken;
    for (Index rule = 0; rule < breaks.size(); ++rule) {
        if (breaks[rule] != 0) {
            broken.push_back(rule);
        }
    }
    return std::tuple(summary.value, summary.count, std::move(broken));
}

Alone rank_plain(const Request& request, nb::handle scores, nb::handle items,
                 const std::vector<const BoundRule*>& rules, nb::handle indices, nb::handle reach,
                 nb::handle gains, nb::handle members, nb::handle seen) try {
    const std::vector<RuleSpec> specs = specs_of(rules);
    const Array score_array(scores);
    if (!score_array.holds<float>(1) && !score_array.holds<double>(1)) {
        return std::nullopt;
    }
    BufferRefs buffers;
    const OneList given{score_array.scores(), buffers.span<const Index>(members),
                        buffers.span<const Index>(seen)};
    const Array rows(indices, PyBUF_WRITABLE);
    const Array reaches(reach, PyBUF_WRITABLE);
    const Array gained(gains, PyBUF_WRITABLE);
    const Result result{rows.span<Index>(), reaches.span<double>(), gained.span<double>()};
    if (PyObject_CheckBuffer(items.ptr()) == 0) {
        const auto& held = nb::cast<const BoundItems&>(items);
        const WithoutGil released;
        return rank_alone(request, held.items, given, specs, result);
    }
    const Array vectors(items);
    if (!vectors.holds<float>(2)) {
        return std::nullopt;
    }
    const auto grid = vectors.grid<float>();
    const WithoutGil released;
    const CosineItems made = cosine_items(grid, 2);
    return made.unusual > 0 ? std::nullopt : rank_alone(request, made.items, given, specs, result);
} catch (const nb::python_error&) {  // an array of a type that has no buffer, such as dates
    return std::nullopt;
}

std::pair<double, Order> certify(const Request& request, const BoundBatch& held,
                                 const std::vector<const BoundRule*>& rules, const Order& rows, double slack,
                                 double seconds, const Signal& signal) {
    const std::vector<RuleSpec> specs = specs_of(rules);
    const WithoutGil released;
    Certificate found =
        Ranker(request, held.batch, {specs, false}, signal).certify(0, rows, {slack, seconds});
    return {found.bound, std::move(found.opening)};
}

void evaluate(const Request& request, const BoundBatch& held, const std::vector<std::string_view>& objectives,
              std::pair<nb::handle, nb::handle> orders, std::pair<nb::handle, nb::handle> history,
              const Signal& signal, nb::handle out) {
    BufferRefs buffers;
    const Indices rows = buffers.span<const Index>(orders.first);
    const Indices starts = buffers.span<const Index>(orders.second);
    const Indices known = buffers.span<const Index>(history.first);
    const Indices known_starts = buffers.span<const Index>(history.second);
    auto next = buffers.span<double>(out, 2).begin();
    std::vector<MakeObjective> makers(objectives.size());
    std::ranges::transform(objectives, makers.begin(), objective_named);
    const WithoutGil released;
    Evaluator evaluator(held.batch, request, signal);
    for (Index g = 0; g < held.count(); ++g) {
        signal.check();
        evaluator.open(g, part_of(rows, starts[g], starts[g + 1]));
        const ReaderMetrics metrics = evaluator.metrics(part_of(known, known_starts[g], known_starts[g + 1]));
        next = std::ranges::copy(std::array{metrics.path, metrics.length, metrics.dcg, metrics.serendipity},
                                 next)
                   .out;
        next = std::ranges::transform(makers, next, [&](MakeObjective make) {
                   return evaluator.value(make);
               }).out;
    }
}

void probabilities(const Request& request, const BoundBatch& held, nb::handle out) {
    BufferRefs buffers;
    auto next = buffers.span<double>(out).begin();
    const WithoutGil released;
    GivenList given;
    for (Index g = 0; g < held.count(); ++g) {
        given.read(held.batch, g, request.scale);
        if (request.model != nullptr) {
            apply_model(request, {held.batch.items, given.points, given.scores}, given.p);
        }
        next = std::ranges::copy(given.p, next).out;
    }
}

struct Inspection {
    std::optional<Index> invalid;
    std::optional<Index> lone;
    std::vector<std::pair<Index, double>> stand_ins;
    Index rising = 0;
};

Inspection inspect(nb::handle scores, nb::handle offsets) {
    BufferRefs buffers;
    const Scores given = buffers.of(scores).scores();
    const Indices starts = buffers.span<const Index>(offsets);
    const WithoutGil released;
    Inspection all;
    std::vector<double> own;
    for (Index g = 0; g + 1 < starts.size() && !all.invalid; ++g) {
        given.copy(starts[g], starts[g + 1], own);
        const Findings found = inspect_scores(own);
        if (found.invalid != none) {
            all.invalid = starts[g] + found.invalid;
        }
        if (found.lone != none && !all.lone) {
            all.lone = starts[g] + found.lone;
        }
        if (found.stand_ins > -infinity) {
            all.stand_ins.emplace_back(g, found.stand_ins);
        }
        all.rising += found.rising ? 1 : 0;
    }
    return all;
}

}  // namespace

void bind_calls(nb::module_& module) {
    nb::class_<Inspection>(module, "Inspection")
        .def_ro("invalid", &Inspection::invalid)
        .def_ro("lone", &Inspection::lone)
        .def_ro("stand_ins", &Inspection::stand_ins)
        .def_ro("rising", &Inspection::rising);
    module.def("inspect", inspect);
    module.def("probabilities", probabilities);
    module.def("rank", rank);
    module.def("rank_plain", rank_plain, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
               nb::arg(), nb::arg().none(), nb::arg().none());
    module.def("certify", certify);
    module.def("evaluate", evaluate);
}

}  // namespace seqdiv
