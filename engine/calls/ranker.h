// Take each list of a batch through a method: lay it out, order it, measure it.
#pragma once

#include "proofs/branch_and_bound.h"
#include "rules/rules.h"

namespace seqdiv {

// Where one list's result goes. All but `rows` may be empty.
struct Result {
    std::span<Index> rows;
    std::span<double> reaches = {};
    std::span<double> gains = {};
    std::span<std::uint8_t> broken = {};  // for each rule
};

struct Summary {
    Index count = 0;  // of the rows that were written
    double value = 0;
    Index barring = none;  // a least distance that bars most of the list, among the caller's rules
};

// Reuses its memory from one list to the next.
class Ranker {
public:
    Ranker(const Request& request, const Batch& batch, BatchRules batch_rules, const Signal& signal)
        : request_(request), batch_(batch), batch_rules_(std::move(batch_rules)), signal_(signal) {}

    // Throws `PinBreaksRule` and `Cancelled`.
    Summary rank(Index number, const Result& result);

    // A bound on the value of any order of the list, given one as its rows. The opening is in rows too, and
    // begins with the pinned ones.
    Certificate certify(Index number, Indices rows, Search search);

private:
    Task open(Index number);
    void put_better_first(const Task& task);
    void append_masked(const Task& task);
    double measure_order(Index length, std::span<double> reaches, std::span<double> gains);

    const Request& request_;
    const Batch& batch_;
    BatchRules batch_rules_;
    const Signal& signal_;

    GivenList given_;
    ListBuilder builder_;
    List* list_ = nullptr;
    std::unique_ptr<Objective> objective_;
    std::optional<Rules> rules_;
    Order order_;
    Index end_ = 0;  // where the order ends at the latest, masked items included
    std::vector<Index> points_;
    std::vector<double> p_;
};

}  // namespace seqdiv
