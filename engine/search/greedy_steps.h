// Extend an order by greedy steps, under the rules if there are any.
#pragma once

#include "search/merit_picker.h"

namespace seqdiv {

// Rules may need the steps taken twice, so a method says how to make its picker.
using MakePicker = std::function<std::unique_ptr<Picker>()>;

// Append the picker's choices until the order is `stop` long. Under rules it is made as long as it can be,
// and each step takes the best item that leaves the page with as few breaches as a search could find.
void extend(const Task& task, const MakePicker& make_picker, Order& order, Index stop);

// The same, by a merit of the objective's gains. `preferred` and `runners_up` are those of `MeritPicker`.
void extend(const Task& task, const Objective& objective, Merit merit, Order& order, Index stop,
            Indices preferred = {}, std::vector<Index>* runners_up = nullptr);

}  // namespace seqdiv
