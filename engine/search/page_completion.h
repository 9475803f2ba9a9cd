// Finish a page under the rules, one step at a time and without turning back.
#pragma once

#include "rules/rules.h"
#include "search/picker.h"

namespace seqdiv {

// A finished order.
struct Page {
    Order order;
    Breaches breaches;
};

// Go on from the rules' order with the picker's best harmless item, or else its best of the least harmful,
// until the order is `stop` long or the firm rules allow nothing. The picker must have taken that order.
Page finish_page(Rules& rules, Picker& picker, Index stop, const Signal& signal);

}  // namespace seqdiv
