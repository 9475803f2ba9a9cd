// One greedy step: which candidate should come next?
#pragma once

#include <functional>

#include "search/task.h"

namespace seqdiv {

// Which positions may be picked. An empty one allows all.
using Filter = std::function<bool(Index)>;

// Picks by score. A subclass picks by something else.
class Picker {
public:
    // Picks among the positions below `size`. The `wishes` go first, in their order, where they are allowed.
    explicit Picker(Index size, Indices wishes = {}) : taken_(size), wishes_(wishes) {}
    virtual ~Picker() = default;

    // The best position that is allowed and not taken, or none.
    Index best(const Filter& allowed) {
        while (!wishes_.empty() && is_taken(wishes_.front())) {
            wishes_ = wishes_.subspan(1);
        }
        for (const Index wish : wishes_) {
            if (!is_taken(wish) && (!allowed || allowed(wish))) {
                return wish;
            }
        }
        return choose(allowed);
    }

    virtual void take(Index position) {
        taken_[position] = 1;
        while (front_ < taken_.size() && is_taken(front_)) {
            ++front_;
        }
    }

    [[nodiscard]] bool is_taken(Index position) const { return taken_[position] != 0; }

    // The lowest position that is allowed and not taken, or none.
    [[nodiscard]] Index first(const Filter& allowed) const {
        for (Index position = front_; position < taken_.size(); ++position) {
            if (!is_taken(position) && (!allowed || allowed(position))) {
                return position;
            }
        }
        return none;
    }

protected:
    virtual Index choose(const Filter& allowed) { return first(allowed); }

private:
    std::vector<std::uint8_t> taken_;
    Indices wishes_;
    Index front_ = 0;
};

}  // namespace seqdiv
