"""The default method: greedy by odds, then local search on the part of the list that readers reach.

The paper's greedy picks by p * gain, which forgets that a low p also costs everything after it. Swapping
neighbours shows that p / (1 - p) * gain decides. So this method:

1. builds one order by that index and, where the best pair is cheap to find, one as the paper does;
2. improves the head of each by local search, on a shortlist of their items and close rivals;
3. restarts the search from changed openings while its budget lasts;
4. keeps the best order, never below those it started from, and finishes it by the odds index, which
   does not involve reach and so survives its underflow.
"""

import numpy as np

from seqdiv.checks import Floats, Ints
from seqdiv.compiling import allocating, inner
from seqdiv.intrinsics import is_set
from seqdiv.items.space import JACCARD, TABLE, Space
from seqdiv.methods import guarantees
from seqdiv.methods.board import new_board
from seqdiv.methods.driver import for_each_list
from seqdiv.methods.extending import RUNNERS_UP, Rule, extend, odds
from seqdiv.methods.local_search import descend, drop_idle, new_workspace, rebuild
from seqdiv.methods.pairing import open_with_pair
from seqdiv.methods.remainder import uniform
from seqdiv.methods.task import OBJECTIVES, Method, Task
from seqdiv.scratch import copy, floats, ints

# The share of the value that may lie past the head, and past the point where orders are compared.
_PAST_HEAD, _PAST_HORIZON = 1e-4, 1e-10
_LONGEST_HEAD = 128
_MARGIN = 1 + 1e-9

# The best pair counts as cheap if finding it takes at most so many multiplications.
_PAIR_BUDGET = 16_000_000
# Otherwise a good pair is looked for if the rest of the head is worth less than this many times the pair.
_PAIR_MATTERS = 6

# Restarts may price so many moves: some for each item and place in the result, within these limits.
_MOVES_EACH, _FEWEST_MOVES, _MOST_MOVES = 4, 40_000, 600_000


@inner
def _horizon(task: Task, share: float) -> int:
    """Where the value that can remain is about `share` of the whole, if gains grow with the position."""
    reach, mass = 1.0, 0.0
    for t in range(task.start, task.stop):
        p = task.candidates[t].p
        if t > task.start + 1 and reach * odds(p) * (t + 1 + odds(p)) <= share * mass:
            return t
        reach *= p
        mass += reach * t
    return task.stop


@inner
def _pair_is_cheap(task: Task) -> bool:
    """In itself, or beside the rest of the work."""
    kind, n, points = task.space.kind, len(task.candidates), 0
    for position in range(n if kind == JACCARD else 0):
        points += task.candidates[position].slot == position
    cost = points * points if kind == JACCARD else n * n / 2 * task.space.vectors.shape[1]
    return kind == TABLE or n <= 2 * task.stop or cost <= _PAIR_BUDGET


@inner
def _most_after(task: Task, order: Ints, head: int) -> float:
    """A bound on what any items add after `order[:head]`."""
    reach, most, largest_gain = 1.0, 0.0, task.space.diameter + task.space.label_count
    for t in range(task.start, task.stop):
        reach *= task.candidates[order[t] if t < head else task.start + t - head].p
        most += reach * largest_gain * t if t >= head else 0.0
        if reach < 1e-100:
            break
    return most


@inner
def _shortlist(task: Task, starts: Ints, rivals: Ints, head: int, members: Ints, positions: Ints) -> int:
    """Number the candidates worth searching, in `positions` and its inverse `members`. Returns how many."""
    for start in starts:
        for position in start[task.start : head]:
            members[position] = 1
    for position in rivals:
        members[position] = 1
    listed, size = 0, 0
    for member in members:
        listed += member
    for position in range(task.start, len(members)):
        # The most relevant join too, up to a number that fills the vector registers.
        joins = not members[position] and (position < head + RUNNERS_UP // 2 or listed % 16 > 0)
        listed += joins
        if joins or members[position]:
            members[position], positions[size] = size, position
            size += 1
    return size


@allocating
def _search(task: Task, starts: Ints, rivals: Ints, attempt: int, head: int, order: Ints) -> int:
    """Put the best head that the search finds from `starts[attempt:]` into `order`. Returns its end."""
    n, length = len(order), head - task.start
    members, positions = ints(n, 0), ints(n, 0)
    size = _shortlist(task, starts, rivals, head, members, positions)
    board = new_board(task, positions[:size])
    work = new_workspace(board, length)
    path, best, stream = ints(length, 0), ints(length, 0), np.empty(1, np.uint64)
    stream[0] = 0  # the same restarts on every run

    budget = _MOVES_EACH * n * (task.stop - task.start)
    budget = _FEWEST_MOVES if budget < _FEWEST_MOVES else budget if budget < _MOST_MOVES else _MOST_MOVES
    record = -1.0
    while attempt < len(starts) or (budget > 0 and attempt < size * length and not is_set(task.cancelled)):
        kept = 0
        if attempt < len(starts):
            for t in range(length):
                path[t] = members[starts[attempt, task.start + t]]
        else:  # force a member into an early place, and build on from there
            copy(best, path)
            kept = int(uniform(stream) ** 3 * length)
            forced = int(uniform(stream) ** 2 * size)
            for t in range(kept):
                if path[t] == forced:
                    path[t] = path[kept]
            path[kept] = forced
            kept += 1
            rebuild(task.space, board, work, path, kept)
        value, tried = descend(task.space, board, work, path, kept % length, task.cancelled)
        if value > record:
            record = value * (1 + 1e-9)
            copy(path, best)
        budget -= tried * length * size
        attempt += 1

    length = drop_idle(task.space, board, work, best)
    for t in range(length):
        order[task.start + t] = positions[best[t]]
    return task.start + length


@allocating
def _open_second_start(task: Task, first: Ints, second: Ints, head: int) -> tuple[int, bool]:
    """Begin the order that goes on by p * gain. Returns where, and whether it differs much from the first."""
    if _pair_is_cheap(task):
        return open_with_pair(task, second, len(task.candidates)), True
    if head <= 4:  # the pair is most of the value, and there is little else to do
        return open_with_pair(task, second, 1024), True
    reach, mass = 1.0, 0.0
    for t in range(2, head):
        reach *= task.candidates[t].p
        mass += reach * t
    if mass < _PAIR_MATTERS and open_with_pair(task, second, 32) > task.start:
        placed = 2
        for position in first[:head]:
            if placed < head and position != second[0] and position != second[1]:
                second[placed] = position
                placed += 1
        return head, True
    # A second opinion on the last places only, where little follows and the odds overrate p.
    kept = head - 1 - (head - task.start) // 4
    copy(first[:kept], second)
    return kept, False


@allocating
def _prefer_elder_twins(task: Task, order: Ints) -> None:
    """Of the candidates at one point, use the most relevant, in their own order. That never costs value."""
    latest = ints(len(task.candidates) if task.space.shared_points else 0, -1)
    for t in range(task.start, len(order) if len(latest) else 0):
        slot = task.candidates[order[t]].slot
        position = slot if latest[slot] < 0 else task.candidates[latest[slot]].twin
        while position < task.start:
            position = task.candidates[position].twin
        order[t] = latest[slot] = position


@allocating
def auto(task: Task, settings: Floats, order: Ints) -> None:
    by_odds, by_p = Rule(task.objective, 0.0, 0.0, 0.0, 1.0), Rule(task.objective, 0.0, 0.0, 1.0, 0.0)
    head, checkpoints = _horizon(task, _PAST_HEAD), 1
    head = head if head < task.start + _LONGEST_HEAD else task.start + _LONGEST_HEAD
    while 1 << checkpoints <= head - task.start:
        checkpoints += 1
    starts, values = np.empty((2, task.stop), np.int64), floats(2, 0.0)
    rivals = ints(checkpoints * RUNNERS_UP, 0)
    for start in starts:
        copy(order[: task.stop], start)
    values[0] = extend(task, by_odds, starts[0], task.start, head, rivals)
    given, both = _open_second_start(task, starts[0], starts[1], head)
    values[1] = extend(task, by_p, starts[1], given, head, rivals[:0])
    if is_set(task.cancelled):
        return
    placed = _search(task, starts, rivals, 0 if both else 1, head, order)
    _prefer_elder_twins(task, order[:placed])
    if placed == task.stop:
        return

    # The search did not see what follows the head, so a start might still turn out better.
    value = extend(task, by_odds, order, placed, task.stop, rivals[:0])
    horizon = _horizon(task, _PAST_HORIZON)
    for i in range(len(starts)):
        if values[i] + _most_after(task, starts[i], head) > value * _MARGIN:
            rival_value = extend(task, by_p if i else by_odds, starts[i], head, horizon, rivals[:0])
            if rival_value > value * _MARGIN:
                copy(starts[i, :horizon], order)
                value = extend(task, by_odds, order, horizon, task.stop, rivals[:0])


def _work(n: int, k: int, space: Space) -> float:
    return 3 * n * k + min(k, _LONGEST_HEAD) ** 3 / 8 + 2000


AUTO = Method(
    "auto",
    for_each_list(auto),
    objectives=OBJECTIVES,
    stretches=True,
    work=_work,
    guarantee=guarantees.greedy,
    greedy_coverage=True,
)
