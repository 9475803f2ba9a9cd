// One list of a batch, laid out so that no method deals with scores, masks or pins.
#pragma once

#include "lists/request.h"

namespace seqdiv {

// A list as it was given. Rows count from the list's first here.
struct GivenList {
    Index first_row = 0;
    std::vector<double> scores;
    std::vector<double> p;
    std::vector<Index> points;
    std::span<const std::int64_t> roles;

    void read(const Batch& batch, Index number, const Scale& scale);
};

// Candidates by position: the seen ones, the pinned ones, the free ones by falling p, the masked ones.
// So among the free ones a lower position wins every tie.
struct List {
    std::vector<Index> rows;
    std::vector<Index> points;
    std::vector<double> p;  // what methods rank by: the stated p, stretched by `diversity`

    Index recent = 0;  // how many of the seen ones, at their end, are in the order in which they were seen
    Index seen = 0;    // where the pinned ones begin
    Index start = 0;   // where the free ones begin
    Index masked = 0;  // where the masked ones begin

    // Candidates before `masked` that share a point are twins and share a slot, so that it is searched once.
    std::vector<Index> slots;        // by position
    std::vector<Index> twins;        // by position: the next candidate in the same slot, or none
    std::vector<Index> leaders;      // by slot: its first position. These rise.
    std::vector<Index> slot_points;  // by slot
};

// What rules decide about a free row before any search.
enum class Admission : std::uint8_t { as_scored, dropped, unmasked };

// Reuses its memory from one list to the next.
class ListBuilder {
public:
    // `admissions` is by row, or empty without rules. Rules tell twins apart, so under them there are none.
    // Only the last `most_seen` of the seen rows are kept.
    List& build(const GivenList& given, const Items& items, bool by_p, Index most_seen,
                std::span<const Admission> admissions);

private:
    void order_seen_rows(const GivenList& given, Index most_seen);
    void order_rows(const GivenList& given, bool by_p, std::span<const Admission> admissions);
    void link_twins(Index point_count);
    void separate_slots();

    List list_;
    std::vector<Index> latest_;  // by point: none between lists
};

}  // namespace seqdiv
