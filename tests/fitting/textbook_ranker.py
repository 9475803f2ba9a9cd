"""The fitted ranker's features and its order, in plain NumPy. Hits are given by falling score."""

import numpy as np

EPSILON = 1e-3


def z(values):
    return (values - values.mean()) / (values.std() + EPSILON)


def cosines(vectors):
    units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return units @ units.T


def centred(similarity):
    centring = np.eye(len(similarity)) - 1 / len(similarity)
    products = centring @ similarity @ centring
    lengths = np.sqrt(np.maximum(products.diagonal(), EPSILON))
    return products / np.outer(lengths, lengths)


def shares_and_ranks(scores):
    return (scores - scores.min()) / np.ptp(scores), 1 + (scores > scores[:, None]).sum(axis=1)


def score_features(scores):
    shares, ranks = shares_and_ranks(scores)
    p = 0.1 + 0.8 * shares
    return {"log_odds": np.log(p / (1 - p)), "z": z(shares), "log_rank": np.log(ranks), "is_top": ranks == 1}


def neighbour_features(scores, similarity):
    (shares, ranks), others = shares_and_ranks(scores), 1 - np.eye(len(scores))

    def mean(matrix, weights):
        return (matrix * others) @ weights / (others @ weights + EPSILON)

    def nearest(matrix, count):
        return np.sort(matrix[others > 0].reshape(len(matrix), -1))[:, -count:].mean(axis=1)

    to_all, around_mean = mean(similarity, np.ones(len(scores))), centred(similarity)
    cluster = np.maximum(around_mean, 0) ** 2 * others
    sizes = cluster.sum(axis=1) + 0.05
    return {
        "mean": to_all,
        "mean_z": z(to_all),
        "mean_by_score_z": z(mean(similarity, shares)),
        "mean_by_rank_z": z(mean(similarity, 1 / ranks)),
        "top_hit": np.append(similarity[0, 1:].max(), similarity[0, 1:]),
        "nearest": nearest(similarity, 1),
        "nearest_3_z": z(nearest(similarity, 3)),
        "nearest_8_z": z(nearest(similarity, 8)),
        "centred_by_score_z": z(mean(around_mean, shares)),
        "centred_nearest_3_z": z(nearest(around_mean, 3)),
        "centred_nearest_above": np.tril(around_mean, -1).max(axis=1),
        "log_cluster_size": np.log(sizes),
        "cluster_by_score_z": z(mean(cluster, shares)),
        "cluster_score": cluster @ z(shares) / sizes,
    }


def trigram_counts(texts):
    """For texts of lower-case words: each one's trigrams in order, and a matrix of their counts."""
    trigrams = [[f" {text} "[at : at + 3] for at in range(len(text))] for text in texts]
    vocabulary = {each: column for column, each in enumerate({each for own in trigrams for each in own})}
    columns = [[vocabulary[each] for each in own] for own in trigrams]
    return columns, np.array([np.bincount(own, minlength=len(vocabulary)) for own in columns])


def text_similarity(texts):
    counts = trigram_counts(texts)[1]
    rarity = 1 + np.log((1 + len(texts)) / (1 + (counts > 0).sum(axis=0)))
    return cosines((counts > 0) * (1 + np.log(np.maximum(counts, 1))) * rarity)


def text_features(scores, texts):
    columns, counts = trigram_counts(texts)
    openings = np.zeros(counts.shape)
    for row, own in zip(openings, columns, strict=True):
        row[list(dict.fromkeys(own))[:12]] = 1
    openings *= np.log((1 + len(texts)) / (counts > 0).sum(axis=0))
    held = openings @ (counts > 0).T / openings.sum(axis=1, keepdims=True) * (1 - np.eye(len(texts)))
    log_length = np.log([len(text) + 1 for text in texts])
    mentioned = (held**2 / shares_and_ranks(scores)[1]).max(axis=1)
    return {"log_length": log_length, "unusual_length": z(log_length) ** 2, "opening_mentioned": mentioned}


def pair_features(similarity):
    pairs = similarity[np.triu_indices(len(similarity), 1)]
    standardised = (similarity - pairs.mean()) / (pairs.std() + EPSILON)
    return {"raw": similarity, "z": standardised, "centred": centred(similarity)}


def log_odds(regression, features):
    """`features` has a dict for each source, whose names the model's file joins with a dot."""
    named = {f"{source}.{name}": each for source, own in features for name, each in own.items()}
    return sum(weight * (named | {"intercept": 1})[name] for name, weight in regression["weights"].items())


def relevance(saved, scores, similarities, vectors=None, texts=None):
    """Each hit's p. `similarities` has a matrix for "distances", for "text" or for both."""
    features = [("score", score_features(scores))]
    features += [(source, neighbour_features(scores, each)) for source, each in similarities.items()]
    features += [("text", text_features(scores, texts))] if texts else []
    learned = log_odds(saved["relevance"], features)
    if saved["direction"]:
        units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        learned += (units - units.mean(axis=0)) @ saved["direction"]
    share = saved["relevance"]["share"]
    merit = (1 + np.exp(-learned)) ** -share * np.exp(score_features(scores)["log_odds"]) ** (1 - share)
    odds = 9 * merit / merit.max()
    return odds / (1 + odds)


def shares_left(saved, similarities, by_distinct):
    """The share of each hit's gain that each other leaves it, given the shares that `distinct` leaves."""
    features = [(source, pair_features(each)) for source, each in similarities.items()]
    same_subtopic = 1 / (1 + np.exp(-log_odds(saved["overlap"], features)))
    left = 1 - 0.8 * same_subtopic
    learned = np.minimum(1, left / left[0].max()) * np.minimum(1, by_distinct / 0.2)
    return by_distinct + saved["overlap"]["share"] * (learned - by_distinct)


def order(p, left, k):
    chosen, gains = [], np.ones(len(p))
    while len(chosen) < k:
        merits = p / (1 - p) * gains
        merits[chosen] = -1
        chosen.append(int(merits.argmax()))
        gains = np.maximum(gains * left[chosen[-1]], np.minimum(gains, left[chosen[-1]]).clip(max=0.01))
    return chosen
