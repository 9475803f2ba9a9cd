// Pascal's triangle, by which sets of one size are numbered.
#pragma once

#include "common.h"

namespace seqdiv {

class Binomials {
public:
    Binomials(Index most_items, Index most_chosen) : table_(most_items + 1, most_chosen + 1) {
        for (Index items = 0; items <= most_items; ++items) {
            table_[items][0] = 1;
            for (Index chosen = 1; chosen <= most_chosen; ++chosen) {
                table_[items][chosen] =
                    items == 0 ? 0 : table_[items - 1][chosen - 1] + table_[items - 1][chosen];
            }
        }
    }

    Index operator()(Index items, Index chosen) const { return table_[items][chosen]; }

private:
    Matrix<Index> table_;
};

}  // namespace seqdiv
