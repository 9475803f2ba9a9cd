// Dates that belong to the document and not to what it says. Two hits that differ in these alone are copies.
#pragma once

#include "wording/words.h"

namespace seqdiv {

// Drops clauses such as "Last updated 3 May 2024" and "Page 3 of 12", unless little else is left.
void drop_stamps(std::vector<Word>& words);

// Marks the full date in a short last sentence such as "Staff intranet, 3 May 2024" or "Printed from the
// intranet on 3 May 2024".
void mark_dateline(std::span<Word> words);

}  // namespace seqdiv
