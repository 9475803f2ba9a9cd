#include "methods/methods.h"

#include <initializer_list>
#include <stdexcept>
#include <string>

namespace seqdiv {
namespace {

template <class Value>
Value look_up(std::string_view name, std::initializer_list<std::pair<std::string_view, Value>> table) {
    for (const auto& [known, value] : table) {
        if (known == name) {
            return value;
        }
    }
    throw std::invalid_argument("The engine has nothing named " + std::string(name));
}

}  // namespace

Method method_named(std::string_view name) {
    return look_up<Method>(name, {{"auto", automatic},
                                  {"best-tau", best_tau},
                                  {"dpp", dpp},
                                  {"dum", dum},
                                  {"exact", exact},
                                  {"explore", explore},
                                  {"greedy", greedy},
                                  {"matching", matching},
                                  {"mmr", mmr},
                                  {"msd", msd},
                                  {"random", shuffle},
                                  {"relevance", relevance}});
}

MakeObjective objective_named(std::string_view name) {
    return look_up<MakeObjective>(name, {{"sum", sum_objective},
                                         {"coverage", coverage_objective},
                                         {"novelty", novelty_objective},
                                         {"shares", shares_objective},
                                         {"distinct", distinct_objective}});
}

}  // namespace seqdiv
