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
    enum class Scope : std::uint8_t { all, preferred_only };

    // Picks among the positions below `size`. The `preferred` go first, in their order, where they are
    // allowed.
    explicit Picker(Index size, Indices preferred = {}, Scope scope = Scope::all)
        : taken_(size), preferred_(preferred), scope_(scope) {}
    virtual ~Picker() = default;

    // The best position that is allowed and not taken, or none.
    Index best(const Filter& allowed) {
        const Index found = first_preferred(allowed);
        return found != none || scope_ == Scope::preferred_only ? found : choose(allowed);
    }

    virtual void take(Index position) {
        taken_[position] = 1;
        while (front_ < taken_.size() && is_taken(front_)) {
            ++front_;
        }
        while (!preferred_.empty() && is_taken(preferred_.front())) {
            preferred_ = preferred_.subspan(1);
        }
    }

    void take_all(Indices positions) {
        for (const Index position : positions) {
            take(position);
        }
    }

    [[nodiscard]] bool is_taken(Index position) const { return taken_[position] != 0; }

    // The first position in scope that is allowed and not taken, or none.
    [[nodiscard]] Index first(const Filter& allowed) const {
        if (scope_ == Scope::preferred_only) {
            return first_preferred(allowed);
        }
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
    [[nodiscard]] Index first_preferred(const Filter& allowed) const {
        const auto found = std::ranges::find_if(
            preferred_, [&](Index x) { return !is_taken(x) && (!allowed || allowed(x)); });
        return found == preferred_.end() ? none : *found;
    }

    std::vector<std::uint8_t> taken_;
    Indices preferred_;
    Scope scope_;
    Index front_ = 0;
};

}  // namespace seqdiv
