"""The names and number formats that the tables, the plots and the page share."""

LABELS = {
    "sum_diversity": "Sum diversity",
    "coverage": "Coverage",
    "novelty": "Novelty",
    "expected_length": "Expected length",
    "expected_dcg": "ExpDCG",
    "expected_serendipity": "ExpSerendipity",
    "lists": "Lists",
    "items": "Items",
    "ratings": "Ratings or labels",
    "ratings_per_list": "Ratings or labels a list",
    "items_per_list": "Items a list",
    "mean_distance": "Mean distance",
    "held_out_rmse": "Held-out RMSE",
    "item_mean_rmse": "Held-out RMSE of item means",
}


def number(value: float) -> str:
    """Three decimals, as in the paper, where that shows the value."""
    if isinstance(value, int) or abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:.1e}" if 0 < abs(value) < 0.0005 else f"{value:.3f}"


def share(difference: float, base: float, decimals: int = 1) -> str:
    """A difference as a signed percentage of `base`, or as it is where that is 0."""
    return f"{difference / base:+z.{decimals}%}" if base else f"{difference:+z.3g}"


def change(value: float, base: float) -> str:
    return share(value - base, base)
