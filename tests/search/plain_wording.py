"""What the wording says about an overlap, written plainly: the twin of engine/wording/."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from seqdiv.items.lexicon import Kind
from tests.search.plain_words import COLON, COMMA, WORD, read, size

# The most overlap that a sign of two different facts leaves.
CERTAIN, STRONG, LIKELY, POSSIBLE, DOUBTFUL = 0.02, 0.15, 0.2, 0.5, 0.9
SHORT, LONG = 3 * WORD, 10 * WORD
MARKED = (Kind.name, Kind.number, Kind.month, Kind.weekday, Kind.unit)


def ramp(x, low, high):
    return min(max((x - low) / (high - low), 0), 1)


def meanings(words):
    return [word.meaning for word in words]


def has(words, *kinds):
    return any(word.kind in kinds and not word.is_dateline for word in words)


def lacking(words, others):
    known = set(meanings(others))
    return [word for word in words if word.meaning not in known]


def own(words, others):
    stems = {word.stem for word in others}
    return [word for word in words if word.stem not in stems]


def common_start(a, b):
    shorter = min(len(a), len(b))
    return next((i for i in range(shorter) if a[i].meaning != b[i].meaning), shorter)


def common_ends(a, b):
    start = common_start(a, b)
    return start, common_start(a[start:][::-1], b[start:][::-1])


def between(words, start, end):
    return words[start : len(words) - end]


def bodies(a, b):
    """Both texts without the heading and the footer that they share."""
    start, end = common_ends(a, b)
    rests = between(a, start, end), between(b, start, end)
    if not (start and end) and size(a) - size(rests[0]) >= LONG and min(map(size, rests)) >= 2 * WORD:
        return rests

    def breaks(words, at):
        return at == len(words) or words[at].pause >= COLON

    while start and not (breaks(a, start) and breaks(b, start)):
        start -= 1
    while end and not (breaks(a, len(a) - end) and breaks(b, len(b) - end)):
        end -= 1
    return between(a, start, end), between(b, start, end)


def runs(a, b):
    """From left to right in b, the longest runs that a has too, as (start in a, start in b, length)."""
    places = {}
    for i in range(len(a) - 1):
        places.setdefault((a[i].meaning, a[i + 1].meaning), []).append(i)
    j = 0
    while j < len(b) - 1:
        starts = places.get((b[j].meaning, b[j + 1].meaning), [])[:16]
        length, i = max(((common_start(a[i:], b[j:]), -i) for i in starts), default=(0, 0))
        if size(b[j : j + length]) >= 6:
            yield -i, j, length
            j += length
        else:
            j += 1


def in_order(found, count):
    """The runs that keep one order in both texts, the longest first, each cut to the room that is left."""
    chain = []
    for i, j, length in sorted(found, key=lambda run: -run[2]):
        low = max((x + n for x, y, n in chain if y < j), default=0)
        high = min((x for x, y, _ in chain if y > j), default=count)
        first, last = max(i, low), min(i + length, high)
        if first < last:
            chain.append((first, j + first - i, last - first))
    return sorted(chain)


def is_respelt(x, y):
    """Whether two long, plain ASCII words are one edit apart, after their first letter."""
    s, t = sorted((x.spelling, y.spelling), key=len)
    if len(t) < 6 or s[0] != t[0] or not (s + t).isascii() or not x.kind == y.kind == Kind.plain:
        return False
    at = next((i for i in range(len(s)) if s[i] != t[i]), len(s))
    swapped = s[at : at + 2] == t[at : at + 2][::-1] and s[at + 2 :] == t[at + 2 :]
    return s[at:] == t[at + 1 :] or (len(s) == len(t) and (s[at + 1 :] == t[at + 1 :] or swapped))


def parallel_gaps(a, b):
    """The gaps, if the texts go word for word with a few short stretches replaced by words of like kinds."""
    if len(a) != len(b):
        return None
    gaps = []
    for at, (x, y) in enumerate(zip(a, b, strict=True)):
        if x.meaning != y.meaning:
            if at == 0 or a[at - 1].meaning == b[at - 1].meaning:
                gaps.append(([], []))
            gaps[-1][0].append(x)
            gaps[-1][1].append(y)
            if x.kind != y.kind or size(gaps[-1][1]) > SHORT:
                return None
    return gaps if 2 * sum(size(y) for _, y in gaps) <= size(b) + 2 * WORD else None


class Alignment(NamedTuple):
    gaps: list
    """For each place where the texts differ, the words that only a has there, and those that only b has."""
    quoted: int
    """The size of b's words that lie in runs which a has too, in any order."""
    is_parallel: bool


def align(a, b):
    gaps = parallel_gaps(a, b)
    is_parallel = gaps is not None
    if is_parallel:
        quoted = [y for x, y in zip(a, b, strict=True) if x.meaning == y.meaning]
    else:
        found, gaps, i, j = list(runs(a, b)), [], 0, 0
        places = {at for _, y, length in found for at in range(y, y + length)}
        for x, y, length in [*in_order(found, len(a)), (len(a), len(b), 0)]:
            start, end = common_ends(a[i:x], b[j:y])
            places |= {*range(j, j + start), *range(y - end, y)}
            of_a, of_b = between(a[i:x], start, end), between(b[j:y], start, end)
            gaps.append((lacking(of_a, of_b), lacking(of_b, of_a)))
            i, j = x + length, y + length
        quoted = [b[at] for at in places]
    respelt = [(x, y) for x, y in gaps if len(x) == len(y) == 1 and is_respelt(*x, *y)]
    gaps = [gap for gap in gaps if any(gap) and gap not in respelt]
    return Alignment(gaps, size(quoted) + WORD * len(respelt), is_parallel)


def sides(gaps):
    return [word for x, _ in gaps for word in x], [word for _, y in gaps for word in y]


def senses_meet(x, y, flip):
    """Whether x has a word on the same side of a pair of opposites as y has, or with `flip` on the other."""
    senses = {word.sense ^ flip for word in y if word.kind is Kind.opposite}
    return any(word.kind is Kind.opposite and word.sense in senses for word in x)


def contradicts(x, y):
    return (has(x, Kind.negation) != has(y, Kind.negation)) != senses_meet(x, y, 1)


def by_gap(x, y, first, second):
    """What one short gap says, or None if it merely swaps plain words."""
    negated = has(x, Kind.negation) != has(y, Kind.negation)
    if contradicts(x, y):
        positive, negative = (x, y) if has(y, Kind.negation) else (y, x)
        return POSSIBLE if negated and size(own(positive, negative)) >= WORD else CERTAIN
    if has(x, *MARKED) and has(y, *MARKED):
        return CERTAIN
    if not (x and y) or negated or (len(x) == len(y) == 1 and senses_meet(x, y, 0)):
        return 1
    is_tag = y[-1] is second.words[-1] and y[0].pause == COMMA
    is_variant = (
        first.is_title and second.is_title and (is_tag or (has(x, Kind.colour) and has(y, Kind.colour)))
    )
    return DOUBTFUL if is_variant or all(word.is_dateline for word in x + y) else None


def by_substitutions(alignment, is_template, is_long, first, second):
    most, swaps, is_clean = 1, 0, is_template and first.fillers == second.fillers
    all_a, all_b = sides(alignment.gaps)
    for of_a, of_b in alignment.gaps:
        x, y = (of_a, of_b) if alignment.is_parallel else (lacking(of_a, all_b), lacking(of_b, all_a))
        smaller, larger = sorted((size(x), size(y)))
        is_short = larger <= SHORT + WORD
        is_clean &= is_short and smaller > 0 and larger <= smaller + WORD
        allowed = by_gap(x, y, first, second) if is_short else 1
        if is_long and len(alignment.gaps) == 1 and smaller >= WORD and (not is_short or allowed is None):
            most = POSSIBLE
        most, swaps = min(most, allowed or 1), swaps + (allowed is None)
    return min(most, {1: LIKELY, 2: POSSIBLE}.get(swaps, 1)) if is_clean else most


def by_numbering(a, b):
    start = common_start(a, b)
    is_numbered = all(has(words[start : start + 1], Kind.number) for words in (a, b))
    return CERTAIN if is_numbered and size(a[:start]) >= 2 * WORD else 1


def by_roles(a, b):
    unnamed = [
        [None if is_name else meanings(run) for is_name, run in groupby(words, lambda w: w.kind is Kind.name)]
        for words in (a, b)
    ]
    is_reordered = common_start(a, b) < len(a) == len(b) and not lacking(a, b)
    return CERTAIN if is_reordered and unnamed[0] == unnamed[1] else 1


def by_insertion(a, b, are_equally_long):
    shorter, longer = sorted((a, b), key=len)
    at = common_start(a, b)
    if at == len(longer) or meanings(longer[:at] + longer[at + 1 :]) != meanings(shorter):
        return 1
    if are_equally_long and longer[at].size == WORD:
        return LIKELY
    return POSSIBLE if 0 < at < len(shorter) and has([longer[at]], Kind.name, Kind.number) else 1


def by_own_numbers(x, y):
    differ = any(has(x, *kinds) and has(y, *kinds) for kinds in ((Kind.number, Kind.month), (Kind.weekday,)))
    return STRONG if differ else 1


def by_own_words(x, y, shared, is_german):
    is_sure = any(word.kind is Kind.name and not word.is_first for word in x + y)
    if shared >= 0.35 and is_sure and has(x, Kind.name) and has(y, Kind.name) and not is_german:
        return LIKELY
    return POSSIBLE if shared >= 0.5 and contradicts(x, y) else 1


def is_cut_from(part, whole):
    left = iter(meanings(whole.words))
    return part.length < whole.length <= 1.5 * part.length and all(
        word.meaning in left for word in part.words
    )


def corrected(first, second, overlap, others):
    """How far the second passage repeats the first, given the overlap that their distance gives."""
    if not first.words or not second.words:
        return overlap
    a, b = bodies(first.words, second.words)
    whole_a, whole_b, body = size(first.words), size(second.words), max(size(a) + size(b), 1)
    frame, own_a, own_b = whole_b - size(b), own(a, b), own(b, a)
    shared = 1 - size(own_a + own_b) / body
    unlike = [
        size(words) > LONG and 5 * size(its) > 3 * size(words) for words, its in ((a, own_a), (b, own_b))
    ]
    alignment = Alignment([(a, b)], 0, False) if all(unlike) else align(a, b)
    gaps, (of_a, of_b) = alignment.gaps, sides(alignment.gaps)
    is_like = not all(unlike) and (alignment.is_parallel or 2 * size(of_a + of_b) <= whole_a + whole_b)
    may_be_excerpts = is_like and frame + alignment.quoted >= LONG
    only_cuts = gaps and not any(x and y for x, y in gaps)

    if whole_b >= SHORT and not unlike[1]:
        restated = 0 if has(own_b, Kind.number, Kind.month) else ramp(shared, 0.4, 0.8)
        replaced = sum(size(y) for x, y in gaps if x)
        contained = ramp((alignment.quoted - replaced) / size(b), 0.2, 0.95) if b else 1
        overlap = max(1 - (1 - overlap) ** (1 + restated), contained)
    if (
        may_be_excerpts
        and of_a
        and of_b
        and any(is_cut_from(first, x) and is_cut_from(second, x) for x in others)
    ):
        return overlap

    caps = [by_roles(a, b), 1 if only_cuts else by_numbering(a, b)]
    caps.append(by_insertion(a, b, len(first.spellings) == len(second.spellings)))
    if is_like:
        is_template = 2 * size(of_a + of_b) <= body or max(size(a), size(b)) <= 2 * WORD
        caps.append(by_substitutions(alignment, is_template, may_be_excerpts, first, second))
    is_framed = frame >= SHORT and 4 * frame >= min(whole_a, whole_b)
    are_statements = min(size(a), size(b)) >= 2 * WORD and min(size(own_a), size(own_b)) >= WORD
    if is_framed and are_statements and not only_cuts and not all(w.is_dateline for w in own_a + own_b):
        caps.append(max(CERTAIN, ramp(shared, 0.4, 0.8)))
    if may_be_excerpts:
        x, y = sides([(x, y) for x, y in gaps if (x and y) or max(size(of_a), size(of_b)) <= SHORT])
        caps.append(by_own_numbers(own(x, b), own(y, a)))
    else:
        cap = min(by_own_numbers(own_a, own_b), by_own_words(own_a, own_b, shared, has(a + b, Kind.german)))
        caps.append(max(cap, POSSIBLE) if shared < 0.5 and min(size(a), size(b)) > 12 * WORD else cap)
    if not of_a:  # the later text goes on from the earlier one
        caps.append(max(CERTAIN, 1 - ramp(size(of_b) / whole_b, 0.25, 0.8)))
    return min(overlap, max(min(caps), 0.25 * ramp(size(own_a + own_b) / WORD, 8, 20)))


def overlaps(texts, by_distance):
    """`textbook.overlaps` after the correction: how far the text of each row repeats that of each column."""
    passages, result = [read(text) for text in texts], np.empty_like(by_distance)
    for (later, earlier), overlap in np.ndenumerate(by_distance):
        first, second = passages[earlier], passages[later]
        if first.spellings == second.spellings and (overlap == 1 or size(first.words) >= SHORT):
            result[later, earlier] = 1
        else:
            result[later, earlier] = min(corrected(first, second, overlap, passages), 0.99)
    return result
