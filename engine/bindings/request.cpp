// What a call is given: the options, the lists and the rules.
#include "bindings/bindings.h"
#include "learned/model.h"
#include "methods/methods.h"

namespace seqdiv {
namespace {

using namespace nb::literals;
using Pair = std::pair<double, double>;

Scale scale_of(Pair p, std::optional<Pair> scores) {
    return {{p.first, p.second}, scores ? std::optional(Range{scores->first, scores->second}) : std::nullopt};
}

BoundRule rule_of(RuleSpec::Kind kind, bool firm, Index count, Index span, double limit) {
    BoundRule rule;
    rule.spec = {.kind = kind, .firm = firm, .count = count, .span = span, .limit = limit};
    return rule;
}

}  // namespace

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
        .def(
            "set_model", [](Request& request, const RankerModel& model) { request.model = &model; },
            nb::keep_alive<1, 2>())
        .def_rw("k", &Request::k)
        .def_rw("memory", &Request::memory)
        .def_rw("diversity", &Request::diversity)
        .def_rw("seed", &Request::seed)
        .def_rw("optimises", &Request::optimises)
        .def_rw("stochastic", &Request::stochastic)
        .def_rw("sort_by_p", &Request::sort_by_p);
    nb::class_<BoundBatch>(module, "Batch")
        .def(nb::init<const BoundItems&, nb::handle, nb::handle, nb::handle, nb::handle, nb::handle>(),
             "items"_a, "scores"_a, "offsets"_a, "members"_a.none(), "roles"_a.none(), "given"_a.none(),
             nb::keep_alive<1, 2>());
    nb::class_<Signal>(module, "Signal").def(nb::init()).def("cancel", &Signal::cancel);
}

void bind_rules(nb::module_& module) {
    using enum RuleSpec::Kind;
    nb::class_<BoundRule>(module, "Rule")
        .def_static("at_most",
                    [](Index count, Index window, bool firm, nb::handle sets, nb::handle starts,
                       nb::handle labels, Index label_count, bool wants_exempt) {
                        BoundRule rule = rule_of(at_most, firm, count, window == 0 ? none : window, 0);
                        rule.spec.wants_exempt = wants_exempt;
                        rule.spec.sets = rule.buffers.span<const Index>(sets);
                        rule.spec.labels = topics_of(rule.buffers, starts, labels, label_count);
                        return rule;
                    })
        .def_static("at_least",
                    [](Index count, Index first, nb::handle flags) {
                        BoundRule rule = rule_of(at_least, false, count, first, 0);
                        rule.spec.flags = rule.buffers.span<const std::uint8_t>(flags);
                        return rule;
                    })
        .def_static("place",
                    [](Index at, nb::handle flags) {
                        BoundRule rule = rule_of(place, false, 0, at, 0);
                        rule.spec.flags = rule.buffers.span<const std::uint8_t>(flags);
                        return rule;
                    })
        .def_static("min_score", [](double score) { return rule_of(min_score, true, 0, 0, score); })
        .def_static("min_distance",
                    [](double distance) { return rule_of(min_distance, true, 0, 0, distance); })
        .def_static("budget", [](double limit, nb::handle costs) {
            BoundRule rule = rule_of(budget, true, 0, 0, limit);
            rule.spec.costs = rule.buffers.span<const double>(costs);
            return rule;
        });
}

}  // namespace seqdiv
