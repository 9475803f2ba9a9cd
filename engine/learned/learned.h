// Apply a fitted ranker to one list. It gives the list its p and its objective, so no method knows of it.
#pragma once

#include "lists/request.h"

namespace seqdiv {

// Replaces the p that the scores gave the list's rows by the learned relevance. Returns the request's
// objective, which has the learned overlap if it is `distinct`.
std::unique_ptr<Objective> apply_model(const Request& request, const Pool& pool, std::span<double> p);

}  // namespace seqdiv
