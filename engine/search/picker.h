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
    enum class Scope : std::uint8_t { all, wishes_only };

    // Picks among the positions below `size`. The `wishes` go first, in their order, where they are allowed.
    explicit Picker(Index size, Indices wishes = {}, Scope scope = Scope::all)
        : taken_(size), wishes_(wishes), scope_(scope) {}
    virtual ~Picker() = default;

    // The best position that is allowed and not taken, or none.
    Index best(const Filter& allowed) {
        const Index wish = first_wish(allowed);
        return wish != none || scope_ == Scope::wishes_only ? wish : choose(allowed);
    }

    virtual void take(Index position) {
        taken_[position] = 1;
        while (front_ < taken_.size() && is_taken(front_)) {
            ++front_;
        }
        while (!wishes_.empty() && is_taken(wishes_.front())) {
            wishes_ = wishes_.subspan(1);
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
        if (scope_ == Scope::wishes_only) {
            return first_wish(allowed);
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
    [[nodiscard]] Index first_wish(const Filter& allowed) const {
        const auto wish =
            std::ranges::find_if(wishes_, [&](Index x) { return !is_taken(x) && (!allowed || allowed(x)); });
        return wish == wishes_.end() ? none : *wish;
    }

    std::vector<std::uint8_t> taken_;
    Indices wishes_;
    Scope scope_;
    Index front_ = 0;
};

}  // namespace seqdiv
