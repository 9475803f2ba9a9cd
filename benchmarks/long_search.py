"""A long search for the best order under `sum`, in NumPy. It shares nothing with seqdiv's own search.

An iterated local search: apply the best insertion or swap until none helps, shake the order, and repeat.
"""

import numpy as np

NEGLIGIBLE = 1e-7  # a reach at which the rest of an order cannot show in any figure
SPARE_ITEMS = 40


def value(order, p, d):
    return np.cumprod(p[order]) @ np.tril(d[np.ix_(order, order)]).sum(axis=1)


def greedy_order(first, p, rows, weights):
    """From `first` on by the highest weight * distance sum, until no reader is left, and then a few more."""
    order, sums, reach, spare = [first], np.zeros(len(p)), 1.0, SPARE_ITEMS
    while len(order) < len(p) and spare:
        reach *= p[order[-1]]
        spare -= reach < NEGLIGIBLE
        sums += rows(order[-1])
        sums[order[-1]] = -np.inf
        order.append(int(np.argmax(weights * sums)))
    return order


def move_values(p, d, head):
    """What each move adds to the value of the order 0, 1, 2, ..., for positions i < j with i in the head.

    Three matrices: item j goes to position i; item i goes to position j; the two change places.
    """
    reach = np.cumprod(p)
    before = (reach / p)[:head, None]
    sums = np.cumsum(d, axis=0)  # [t, x]: x's distances to the items up to position t
    weighted = np.cumsum(reach[:, None] * d, axis=0)
    terms = reach * sums.diagonal()
    through = np.cumsum(terms)
    p_i, reach_i = p[:head, None], reach[:head, None]

    # The items strictly between i and j: what they earn now, and what they earn, or would, from either end.
    between = (through - terms) - through[:head, None]
    from_j = weighted.diagonal() - weighted[:head]
    from_i = (weighted[:, :head].T - weighted.diagonal()[:head, None]) - reach * d[:head]
    now = between + terms + terms[:head, None]
    j_at_i = before * p * (sums[:head] - d[:head])
    i_at_j = reach * sums[:, :head].T

    i_after_j = p * (terms[:head, None] + reach_i * d[:head])
    j_before_i = (terms - reach * d[:head]) / p_i
    raised = j_at_i + i_after_j + p * (between + from_j)
    lowered = (between - from_i) / p_i + j_before_i + i_at_j
    swapped = j_at_i + p / p_i * (between - from_i + from_j) + i_at_j
    return np.triu(np.stack([raised, lowered, swapped]) - now, 1)


def moved(order, kind, i, j):
    order = order.copy()
    if kind == 2:
        order[[i, j]] = order[[j, i]]
    else:
        order[i : j + 1] = np.roll(order[i : j + 1], -1 if kind else 1)
    return order


def descend(order, p, d):
    head = max(2, np.count_nonzero(np.cumprod(p[order]) > 100 * NEGLIGIBLE))
    enough = 1e-7 * value(order, p, d)
    while True:
        gains = move_values(p[order], d[order][:, order], head)
        best = np.unravel_index(np.argmax(gains), gains.shape)
        if gains[best] <= enough:
            return order
        order = moved(order, *best)


def shaken(order, p, rng):
    """Bring a few random items to places that readers reach."""
    reach = np.cumprod(p[order])[:-1]
    for i in rng.choice(len(reach), rng.integers(2, 5), p=reach / reach.sum()):
        order = moved(order, rng.choice([0, 2]), i, rng.integers(i + 1, min(len(order), i + SPARE_ITEMS)))
    return order


def best_value(p, rows, shakes, seed=0):
    """The highest value found. `rows(i)` gives an item's distances to all items, and p is inside (0, 1)."""
    rng, top = np.random.default_rng(seed), int(np.argmax(p))
    by_odds, by_p = greedy_order(top, p, rows, p / (1 - p)), greedy_order(top, p, rows, p)
    pool = np.array(list(dict.fromkeys(by_odds + by_p[:SPARE_ITEMS])))
    p, d = p[pool], np.array([rows(item)[pool] for item in pool])
    best = descend(np.arange(len(pool)), p, d)
    for _ in range(shakes):
        best = max(best, descend(shaken(best, p, rng), p, d), key=lambda order: value(order, p, d))
    return value(best, p, d)
