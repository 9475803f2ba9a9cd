// The module seqdiv._engine, and the only file that knows Python. _engine.pyi describes each name.
//
// seqdiv.core checks all input. What is checked here is only that each array has the type that is read.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <array>

#include "calls/evaluator.h"
#include "calls/ranker.h"
#include "lists/scores.h"
#include "methods/methods.h"

namespace nb = nanobind;
using namespace nb::literals;

namespace seqdiv {
namespace {

// A borrowed C-ordered array. The buffer protocol costs a fraction of nanobind's own arrays, which counts
// where a whole call takes microseconds.
class Array {
public:
    explicit Array(nb::handle object, int flags = 0) {
        if (PyObject_GetBuffer(object.ptr(), &view_, PyBUF_STRIDES | PyBUF_FORMAT | flags) != 0) {
            throw nb::python_error();
        }
    }
    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;
    ~Array() { PyBuffer_Release(&view_); }

    template <class Number>
    [[nodiscard]] bool holds(int dimensions) const {
        const std::string_view format = view_.format;
        const std::string_view codes = std::is_floating_point_v<Number> ? "fd" : "lqIB?";
        return view_.ndim == dimensions && view_.itemsize == sizeof(Number) && format.size() == 1 &&
               codes.find(format) != std::string_view::npos && PyBuffer_IsContiguous(&view_, 'C') != 0;
    }

    template <class Number>
    [[nodiscard]] std::span<Number> span(int dimensions = 1) const {
        if (!holds<std::remove_const_t<Number>>(dimensions)) {
            throw nb::type_error("The engine was given an array of the wrong type or layout.");
        }
        return {static_cast<Number*>(view_.buf), static_cast<Index>(view_.len) / sizeof(Number)};
    }

    template <class Number>
    [[nodiscard]] Grid<Number> grid() const {
        const auto cells = span<const Number>(2);
        return {cells, static_cast<Index>(view_.shape[0]), static_cast<Index>(view_.shape[1])};
    }

    [[nodiscard]] Scores scores() const {
        return holds<float>(1) ? Scores{{}, span<const float>()} : Scores{span<const double>(), {}};
    }

private:
    Py_buffer view_{};
};

// Keeps arrays borrowed for as long as the engine has spans of them. None is an empty array.
class Loans {
public:
    const Array& of(nb::handle object, int flags = 0) {
        return *arrays_.emplace_back(std::make_shared<Array>(object, flags));
    }

    template <class Number>
    std::span<Number> span(nb::handle object, int dimensions = 1) {
        const int flags = std::is_const_v<Number> ? 0 : PyBUF_WRITABLE;
        return object.is_none() ? std::span<Number>() : of(object, flags).template span<Number>(dimensions);
    }

    void share(const Loans& other) {
        arrays_.insert(arrays_.end(), other.arrays_.begin(), other.arrays_.end());
    }

private:
    std::vector<std::shared_ptr<Array>> arrays_;
};

struct HeldItems {
    Loans loans;
    Items items;
    Index unusual = 0;
};

struct HeldRule {
    Loans loans;
    RuleSpec spec;
};

struct HeldBatch {
    HeldBatch(const HeldItems& items, nb::handle scores, nb::handle offsets, nb::handle members,
              nb::handle roles, nb::handle given)
        : batch{.items = items.items,
                .scores = loans.of(scores).scores(),
                .offsets = loans.span<const Index>(offsets),
                .members = loans.span<const Index>(members),
                .roles = loans.span<const std::int64_t>(roles),
                .given = loans.span<const double>(given)} {}

    [[nodiscard]] Index count() const { return batch.offsets.size() - 1; }

    Loans loans;
    Batch batch;
};

using Pair = std::pair<double, double>;

Scale scale_of(Pair p, std::optional<Pair> scores) {
    return {{p.first, p.second}, scores ? std::optional(Range{scores->first, scores->second}) : std::nullopt};
}

Topics topics_of(Loans& loans, nb::handle starts, nb::handle labels, Index count) {
    return {
        .starts = loans.span<const Index>(starts), .labels = loans.span<const Index>(labels), .count = count};
}

// Items that `make(loans)` builds. It borrows its arrays first, and may then release the GIL.
template <class Make>
HeldItems hold(Make make) {
    HeldItems held;
    held.items = make(held.loans);
    return held;
}

HeldItems cosine(nb::handle vectors, double diameter) {
    HeldItems held;
    const auto grid = held.loans.of(vectors).grid<float>();
    const nb::gil_scoped_release released;
    CosineItems made = cosine_items(grid, diameter);
    held.items = std::move(made.items);
    held.unusual = made.unusual;
    return held;
}

HeldItems with_topics(const HeldItems& items, nb::handle starts, nb::handle labels, nb::handle chances,
                      nb::handle weights) {
    HeldItems held = items;
    const auto worths = held.loans.span<const double>(weights);
    Topics& topics = held.items.topics.emplace(topics_of(held.loans, starts, labels, worths.size()));
    topics.chances = held.loans.span<const double>(chances);
    topics.weights = worths;
    return held;
}

HeldItems mixed(const std::vector<const HeldItems*>& parts, const std::vector<double>& weights) {
    return hold([&](Loans& loans) {
        std::vector<Items> items;
        for (const HeldItems* part : parts) {
            loans.share(part->loans);
            items.push_back(part->items);
        }
        return mixed_items(items, weights);
    });
}

void distance_matrix(const HeldItems& held, nb::handle members, nb::handle out) {
    Loans loans;
    const Indices chosen = loans.span<const Index>(members);
    const auto cells = loans.span<double>(out, 2);
    const nb::gil_scoped_release released;
    std::vector<Index> points(chosen.size());
    std::ranges::transform(chosen, points.begin(), [&](Index item) { return held.items.points[item]; });
    for (Index i = 0; i < points.size(); ++i) {
        held.items.space->distances(points[i], points, cells.subspan(i * points.size(), points.size()));
    }
}

void bind_items(nb::module_& module) {
    nb::class_<HeldItems>(module, "Items")
        .def("__len__", [](const HeldItems& held) { return held.items.points.size(); })
        .def_ro("unusual", &HeldItems::unusual)
        .def_prop_ro("rounding", [](const HeldItems& held) { return held.items.space->traits().rounding; })
        .def_prop_ro("cost", [](const HeldItems& held) { return held.items.space->traits().cost; })
        .def_prop_ro("point_count", [](const HeldItems& held) { return held.items.space->traits().size; })
        .def_prop_ro("kernel_rank",
                     [](const HeldItems& held) { return held.items.space->traits().kernel_rank; })
        .def("distance_matrix", distance_matrix)
        .def("with_topics", with_topics);
    module.def("cosine", cosine);
    module.def("euclidean", [](nb::handle vectors, double unit, double diameter) {
        return hold(
            [&](Loans& loans) { return euclidean_items(loans.of(vectors).grid<float>(), unit, diameter); });
    });
    module.def("hamming", [](nb::handle rows, Index bits) {
        return hold([&](Loans& loans) { return hamming_items(loans.of(rows).grid<std::uint8_t>(), bits); });
    });
    module.def("texts", [](nb::handle characters, nb::handle starts) {
        return hold([&](Loans& loans) {
            return text_items(loans.span<const std::uint32_t>(characters), loans.span<const Index>(starts));
        });
    });
    module.def("jaccard", [](nb::handle starts, nb::handle labels, Index count, nb::handle points) {
        return hold([&](Loans& loans) {
            return jaccard_items(topics_of(loans, starts, labels, count), loans.span<const Index>(points));
        });
    });
    module.def("table", [](nb::handle table, double diameter) {
        return hold([&](Loans& loans) { return table_items(loans.of(table).grid<double>(), diameter); });
    });
    module.def("mixed", mixed);
    module.def("bare", [](Index count) { return hold([&](Loans& /*loans*/) { return bare_items(count); }); });
}

void bind_request(nb::module_& module) {
    nb::class_<Request>(module, "Request")
        .def(nb::init())
        .def("set_method",
             [](Request& request, std::string_view name) { request.method = method_named(name); })
        .def("set_objective",
             [](Request& request, std::string_view name) { request.objective = objective_named(name); })
        .def(
            "set_scale",
            [](Request& request, Pair p, std::optional<Pair> scores) { request.scale = scale_of(p, scores); },
            "p"_a, "scores"_a.none())
        .def(
            "set_best_tau",
            [](Request& request, Index tau, Index shortlist) { request.best_tau = {tau, shortlist}; },
            "tau"_a, "shortlist"_a)
        .def(
            "set_explore",
            [](Request& request, Index list_size, double patience, double alpha, bool joins_lists) {
                request.explore = {list_size, patience, alpha, joins_lists};
            },
            "list_size"_a, "patience"_a, "alpha"_a, "joins_lists"_a)
        .def_rw("k", &Request::k)
        .def_rw("diversity", &Request::diversity)
        .def_rw("seed", &Request::seed)
        .def_rw("optimises", &Request::optimises)
        .def_rw("stochastic", &Request::stochastic)
        .def_rw("sort_by_p", &Request::sort_by_p);
    nb::class_<HeldBatch>(module, "Batch")
        .def(nb::init<const HeldItems&, nb::handle, nb::handle, nb::handle, nb::handle, nb::handle>(),
             "items"_a, "scores"_a, "offsets"_a, "members"_a.none(), "roles"_a.none(), "given"_a.none(),
             nb::keep_alive<1, 2>());
    nb::class_<Signal>(module, "Signal").def(nb::init()).def("cancel", &Signal::cancel);
}

HeldRule rule_of(RuleSpec::Kind kind, bool firm, Index count, Index span, double limit) {
    HeldRule rule;
    rule.spec = {.kind = kind, .firm = firm, .count = count, .span = span, .limit = limit};
    return rule;
}

void bind_rules(nb::module_& module) {
    using enum RuleSpec::Kind;
    nb::class_<HeldRule>(module, "Rule")
        .def_static("at_most",
                    [](Index count, Index window, bool firm, nb::handle sets, nb::handle starts,
                       nb::handle labels, Index label_count) {
                        HeldRule rule = rule_of(at_most, firm, count, window, 0);
                        rule.spec.sets = rule.loans.span<const Index>(sets);
                        rule.spec.labels = topics_of(rule.loans, starts, labels, label_count);
                        return rule;
                    })
        .def_static("at_least",
                    [](Index count, Index first, nb::handle flags) {
                        HeldRule rule = rule_of(at_least, false, count, first, 0);
                        rule.spec.flags = rule.loans.span<const std::uint8_t>(flags);
                        return rule;
                    })
        .def_static("place",
                    [](Index at, nb::handle flags) {
                        HeldRule rule = rule_of(place, false, 0, at, 0);
                        rule.spec.flags = rule.loans.span<const std::uint8_t>(flags);
                        return rule;
                    })
        .def_static("min_score", [](double score) { return rule_of(min_score, true, 0, 0, score); })
        .def_static("min_distance",
                    [](double distance) { return rule_of(min_distance, true, 0, 0, distance); })
        .def_static("budget", [](double limit, nb::handle costs) {
            HeldRule rule = rule_of(budget, true, 0, 0, limit);
            rule.spec.costs = rule.loans.span<const double>(costs);
            return rule;
        });
}

std::vector<RuleSpec> specs_of(const std::vector<const HeldRule*>& rules) {
    std::vector<RuleSpec> specs(rules.size());
    std::ranges::transform(rules, specs.begin(), &HeldRule::spec);
    return specs;
}

template <class Number>
std::span<Number> part_of(std::span<Number> all, Index first, Index last) {
    return all.empty() ? all : all.subspan(first, last - first);
}

std::optional<std::pair<Index, Index>> rank(const Request& request, const HeldBatch& held,
                                            const std::vector<const HeldRule*>& rules, bool by_row,
                                            const Signal& signal, nb::handle outputs) {
    Loans loans;
    const Indices starts = loans.span<const Index>(outputs.attr("offsets"));
    const auto rows = loans.span<Index>(outputs.attr("rows"));
    const auto reaches = loans.span<double>(outputs.attr("reach"));
    const auto gains = loans.span<double>(outputs.attr("gains"));
    const auto values = loans.span<double>(outputs.attr("values"));
    const auto counts = loans.span<Index>(outputs.attr("counts"));
    const auto broken = loans.span<std::uint8_t>(outputs.attr("broken"), 2);
    const std::vector<RuleSpec> specs = specs_of(rules);
    const nb::gil_scoped_release released;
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
            values[g] = summary.value;
        } catch (const Contradiction& pin) {
            return std::pair(held.batch.offsets[g] + pin.row, pin.rule);
        }
    }
    return std::nullopt;
}

// A list's value, the length of its result, and the rules that it breaks.
using Alone = std::optional<std::tuple<double, Index, std::vector<Index>>>;

// Nothing if the list's scores call for a message.
Alone rank_alone(const Request& request, const Items& items, const Scores& scores,
                 std::span<const RuleSpec> specs, Result result) {
    const std::array<Index, 2> offsets{0, scores.floats.size() + scores.doubles.size()};
    std::vector<double> copied;
    scores.copy(0, offsets[1], copied);
    const Findings found = inspect_scores(copied);
    if (copied.empty() || copied.size() != items.points.size() || found.invalid != none ||
        found.stand_ins > -infinity || found.lone != none || found.rising) {
        return std::nullopt;
    }
    const Batch batch{.items = items, .scores = scores, .offsets = offsets};
    const Signal never;
    std::vector<std::uint8_t> breaks(specs.size());
    result.broken = breaks;
    const Summary summary = Ranker(request, batch, {specs, false}, never).rank(0, result);
    std::vector<Index> broken;
    for (Index rule = 0; rule < breaks.size(); ++rule) {
        if (breaks[rule] != 0) {
            broken.push_back(rule);
        }
    }
    return std::tuple(summary.value, summary.count, std::move(broken));
}

Alone rank_plain(const Request& request, nb::handle scores, nb::handle items,
                 const std::vector<const HeldRule*>& rules, nb::handle indices, nb::handle reach,
                 nb::handle gains) try {
    const std::vector<RuleSpec> specs = specs_of(rules);
    const Array score_array(scores);
    if (!score_array.holds<float>(1) && !score_array.holds<double>(1)) {
        return std::nullopt;
    }
    const Scores given = score_array.scores();
    const Array rows(indices, PyBUF_WRITABLE);
    const Array reaches(reach, PyBUF_WRITABLE);
    const Array gained(gains, PyBUF_WRITABLE);
    const Result result{rows.span<Index>(), reaches.span<double>(), gained.span<double>()};
    if (PyObject_CheckBuffer(items.ptr()) == 0) {
        const auto& held = nb::cast<const HeldItems&>(items);
        const nb::gil_scoped_release released;
        return rank_alone(request, held.items, given, specs, result);
    }
    const Array vectors(items);
    if (!vectors.holds<float>(2)) {
        return std::nullopt;
    }
    const auto grid = vectors.grid<float>();
    const nb::gil_scoped_release released;
    const CosineItems made = cosine_items(grid, 2);
    return made.unusual > 0 ? std::nullopt : rank_alone(request, made.items, given, specs, result);
} catch (const nb::python_error&) {  // an array of a type that has no buffer, such as dates
    return std::nullopt;
}

std::pair<double, Order> certify(const Request& request, const HeldBatch& held,
                                 const std::vector<const HeldRule*>& rules, const Order& rows, double slack,
                                 double seconds, const Signal& signal) {
    const std::vector<RuleSpec> specs = specs_of(rules);
    const nb::gil_scoped_release released;
    Certificate found =
        Ranker(request, held.batch, {specs, false}, signal).certify(0, rows, {slack, seconds});
    return {found.bound, std::move(found.opening)};
}

void evaluate(const Request& request, const HeldBatch& held, const std::vector<std::string_view>& objectives,
              std::pair<nb::handle, nb::handle> orders, std::pair<nb::handle, nb::handle> history,
              const Signal& signal, nb::handle out) {
    Loans loans;
    const Indices rows = loans.span<const Index>(orders.first);
    const Indices starts = loans.span<const Index>(orders.second);
    const Indices known = loans.span<const Index>(history.first);
    const Indices known_starts = loans.span<const Index>(history.second);
    auto next = loans.span<double>(out, 2).begin();
    std::vector<MakeObjective> makers(objectives.size());
    std::ranges::transform(objectives, makers.begin(), objective_named);
    const nb::gil_scoped_release released;
    Evaluator evaluator(held.batch, request.scale, signal);
    for (Index g = 0; g < held.count(); ++g) {
        signal.check();
        evaluator.open(g, part_of(rows, starts[g], starts[g + 1]));
        const Stroll stroll = evaluator.stroll(part_of(known, known_starts[g], known_starts[g + 1]));
        next = std::ranges::copy(std::array{stroll.path, stroll.length, stroll.dcg, stroll.serendipity}, next)
                   .out;
        next = std::ranges::transform(makers, next, [&](MakeObjective make) {
                   return evaluator.value(make);
               }).out;
    }
}

void probabilities(const Request& request, const HeldBatch& held, nb::handle out) {
    Loans loans;
    auto next = loans.span<double>(out).begin();
    const nb::gil_scoped_release released;
    GivenList given;
    for (Index g = 0; g < held.count(); ++g) {
        given.read(held.batch, g, request.scale);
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
    Loans loans;
    const Scores given = loans.of(scores).scores();
    const Indices starts = loans.span<const Index>(offsets);
    const nb::gil_scoped_release released;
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

void bind_calls(nb::module_& module) {
    nb::class_<Inspection>(module, "Inspection")
        .def_ro("invalid", &Inspection::invalid)
        .def_ro("lone", &Inspection::lone)
        .def_ro("stand_ins", &Inspection::stand_ins)
        .def_ro("rising", &Inspection::rising);
    module.def("inspect", inspect);
    module.def("probabilities", probabilities);
    module.def("rank", rank);
    module.def("rank_plain", rank_plain);
    module.def("certify", certify);
    module.def("evaluate", evaluate);
}

}  // namespace
}  // namespace seqdiv

NB_MODULE(_engine, module) {
    nb::set_leak_warnings(false);  // callers may hold items until the interpreter exits
    module.attr("vector_code") = seqdiv::loops.name;
    seqdiv::bind_items(module);
    seqdiv::bind_request(module);
    seqdiv::bind_rules(module);
    seqdiv::bind_calls(module);
}
