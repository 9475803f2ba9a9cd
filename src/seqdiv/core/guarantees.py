"""The paper's approximation ratios, as shares of the best `sum` value. All assume a metric and 0 < p < 1.

`low` and `high` are the lowest and highest p in the list, and `n` is its length.
"""


def _from_path(path_ratio: float, low: float, high: float) -> float:
    """Section 5: what a ratio for the ordered Hamiltonian path is worth for `sum`."""
    return path_ratio * low * (1 - high) / (2 * high * (1 - low))


def any_order(low: float, high: float, n: int) -> float:
    """Appendix C.2: with equal p, a share p^n of the readers meets every pair."""
    return high**n if low == high else 0.0


def best_tau(tau: int, low: float, high: float, n: int) -> float:
    """The theorems of sections 6.1 (equal p) and 7.1."""
    if low == high:
        return _from_path(1 - high ** (tau - 1) - high ** (n - tau) + high**n, low, high)
    ratio = low**2 * (1 - high) * (1 - high ** (tau - 1)) / (low**2 + (tau - 1) * high ** (tau + 1))
    return _from_path(ratio, low, high)


def greedy(low: float, high: float, n: int) -> float:
    """The corollary of section 7.2. With equal p, greedy is best-tau for tau = 2 as well."""
    ratio = _from_path((low * (1 - high)) ** 2 / (low**2 + high**2), low, high)
    return max(ratio, best_tau(2, low, high, n)) if low == high else ratio


def matching(low: float, high: float, n: int) -> float:
    """Section 6.2, for a finite list: the bounds C.8 and C.10 before their limit is taken.

    C.10 sums over blocks of t - 1 edges, so its series runs in p^(t - 1), not in p^t as printed.
    """
    t = int(1 / (1 - high) + 1e-9)
    if low != high or not 3 <= t <= n:
        return 0.0
    reached = high**t * (3 * t / 16 - 1 / 8) * (t - 2) / (t - 1)
    return _from_path(reached * (1 - high) * (1 - high ** (t - 1)), low, high)
