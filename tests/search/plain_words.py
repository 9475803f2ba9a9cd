"""A passage as words, written plainly: the twin of engine/wording/words.cpp and stamps.cpp."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from seqdiv.items.characters import role
from seqdiv.items.lexicon import Kind, entries

LEXICON = {word: (kind, sense) for word, kind, sense in entries()}
WORD = 4  # the size of a word; an ideograph counts 2, and another unspaced letter 1
NONE, COMMA, COLON, CLAUSE, SENTENCE = range(5)
DATES = (Kind.number, Kind.month, Kind.weekday)


@dataclass
class Word:
    spelling: str
    meaning: object
    kind: Kind
    size: int
    pause: int
    """The strongest break between the word before and this one."""
    sense: int = 0
    decimals: int = 0
    is_first: bool = False
    """Whether it opens a clause, where a capital need not be a name's."""
    is_dateline: bool = False
    stem: object = None

    @property
    def is_year(self):
        return self.kind is Kind.number and self.decimals == 0 and 1900 <= self.sense < 2100


@dataclass
class Passage:
    words: list[Word]
    spellings: list[str]
    is_title: bool
    fillers: set[str]
    length: int


def size(words):
    return sum(word.size for word in words)


def number(spelling, value, decimals, pause, sign=""):
    return Word(spelling, (sign, value, decimals), Kind.number, WORD, pause, value, decimals)


def numbers(spelling, pause):
    """One number, or the three of a date such as 12.03.2024."""
    sign, groups = "-" * (spelling[0] in "-\u2212"), re.findall(r"\d+", spelling)
    lengths = [len(group) for group in groups]
    if len(groups) == 3 and lengths[1] <= 2 and max(lengths) == 4 and min(lengths[::2]) <= 2:
        return [number(group, int(group), 0, NONE if i else pause) for i, group in enumerate(groups)]
    whole, *rest = groups
    while rest and len(rest[0]) == 3 and lengths[0] <= 3 and int(groups[0]):
        whole += rest.pop(0)
    if len(rest) > 1:
        return [Word(spelling, (int(whole), *map(int, rest)), Kind.number, WORD, pause, 0, 1)]
    fraction = rest[0] if rest and int(rest[0]) else ""
    return [number(spelling, int(whole + fraction), len(fraction), pause, sign)]


def letters(spelling, shape, pause, is_first, previous):
    """A word that is no number in digits. `shape` has a letter for the role of each of its characters."""
    kind, sense = LEXICON.get(spelling, (Kind.plain, 0))
    follows_number = previous is not None and previous.kind is Kind.number
    in_capitals = set(shape) == {"C"} and (not is_first or len(shape) > 1)
    if (kind is Kind.filler and in_capitals) or (
        kind is Kind.month and not ("C" in shape or len(shape) > 3 or follows_number)
    ):
        kind = Kind.plain
    if spelling == "am" and not follows_number:
        kind = Kind.filler
    if kind is Kind.plain:
        kind = Kind.name if "C" in shape else Kind.unit if shape[0] == "$" else kind
        meaning = spelling
    elif kind in (Kind.number, Kind.multiplier, Kind.month):
        meaning = ("", sense, 0)
    else:
        meaning = {Kind.negation: "not", Kind.weekday: sense, Kind.unit: sense}.get(kind, spelling)
    alone = kind is Kind.plain and shape[0] in "iu"
    return Word(
        spelling, meaning, kind, {"i": 2, "u": 1}[shape[0]] if alone else WORD, pause, sense, 0, is_first
    )


def pause_at(text, shapes, at):
    """The break that a space or a mark of punctuation makes."""
    character, spaced = text[at], shapes[at + 1] == " "
    if character in "\n!?()[]。।؟" or (character == "." and shapes[at + 1] not in "lCd"):
        return SENTENCE
    if character == ":":
        return NONE if shapes[at - 1] == shapes[at + 1] == "d" else COLON
    if character in "|;\t•·—":
        return CLAUSE
    if character in "-\u2013>/»" and spaced and shapes[at - 1] == " ":
        return CLAUSE
    if character == " " and shapes[at - 1] in "um" and shapes[at + 1] == "u":
        return CLAUSE
    return COMMA if character in ",、،" else NONE


def folded(text):
    """The characters without case, and a letter for the role of each. Both end with a space."""
    pairs = [
        (each, " .$dlCmiu"[role(character if len(character.casefold()) == 1 else each) - 1])
        for character in unicodedata.normalize("NFKC", text) + " "
        for each in character.casefold()
    ]
    return "".join(each for each, _ in pairs), "".join(shape for _, shape in pairs)


def tokens(text, shapes):
    """Each run of characters as (start, end), or as (start, None) for one that is no part of a word."""
    at = 0
    while at < len(text) - 1:
        before, shape, end = text[at - 1], shapes[at], at + 1
        signed = text[at] in "-\u2212" and shapes[end] == "d" and (shapes[at - 1] == " " or before in "(:=")
        if shape == "d" or signed:
            end = re.compile(r".?\d*(?:[.,]\d+)*").match(text, at).end()
            if re.fullmatch(r"\D?\d{1,3}", text[at:end]):
                end = re.compile(r"(?: \d{3}(?!\d))*(?:(?<=\d)[.,]\d+)*").match(text, end).end()
        elif shape in "lC":
            end = re.compile("[lCm]*").match(shapes, at).end()
            end = re.compile("[+#]*").match(text, end).end() if shapes[end - 1] == "C" else end
        elif shape in "iu":
            end = re.compile(".m*").match(shapes, at).end()
            known = [stop for stop in range(end, min(at + 9, len(text))) if text[at:stop] in LEXICON]
            end = max(known, default=end)
        elif text[at] == ">" and shapes[end] == " ":  # between headings, unless a number follows
            end = end if shapes[end + 1 : end + 2] == "d" else None
        elif text[at] != "%" and (shape != "$" or text[at] in "|`^~"):
            end = None
        yield at, end
        at = end or at + 1


def joined(words):
    """Numbers in several words as one: first "two hundred" and "3.4 million", then "twenty eight"."""
    scaled = []
    for word in words:
        last = scaled[-1] if scaled else None
        if (
            word.kind is Kind.multiplier
            and last
            and last.kind is Kind.number
            and not word.pause
            and last.sense
        ):
            value, decimals = last.sense * word.sense, last.decimals
            while decimals and value % 10 == 0:
                value, decimals = value // 10, decimals - 1
            scaled[-1] = number(last.spelling, value, decimals, last.pause, last.meaning[0])
        else:
            scaled.append(replace(word, kind=Kind.number) if word.kind is Kind.multiplier else word)
    summed = []
    for word in scaled:
        last = summed[-1] if summed else None
        spelt = last and all(w.kind is Kind.number and w.spelling in LEXICON for w in (last, word))
        if spelt and not word.pause and last.sense and last.sense % 10 ** len(str(word.sense)) == 0:
            summed[-1] = number(last.spelling, last.sense + word.sense, 0, last.pause)
        else:
            summed.append(word)
    return summed


def stamp_end(words, start):
    """Where the stamp ends that opens at `start`, such as "Last updated 3 May 2024"; else `start`."""
    end = start
    while end < len(words) and (
        words[end].kind in (*DATES, Kind.stamp, Kind.page, Kind.link)
        or (
            words[end].size == WORD and len(words[end].spelling) <= 2 and words[end].kind is not Kind.negation
        )
    ):
        end += 1
        if end < len(words) and words[end].pause == SENTENCE:
            break
    while end < len(words) and words[end].kind is Kind.name and words[end].pause < COLON:
        end += 1
    while start < end < len(words) and words[end].pause < COLON:
        end -= 1
    kinds = {word.kind for word in words[start:end]}
    dates = [word for word in words[start:end] if word.kind in DATES]
    dated = Kind.stamp in kinds and (len(dates) >= 3 or Kind.month in kinds or any(w.is_year for w in dates))
    is_page = kinds - {Kind.link} == {Kind.page, Kind.number}
    return end if (dated or is_page) and end < start + 24 else start


def without_stamps(words):
    kept, at = [], 0
    while at < len(words):
        end = stamp_end(words[: at + 24], at) if words[at].pause >= COLON else at
        kept += words[at : at + (end == at)]
        at = max(end, at + 1)
    return kept if size(kept) >= 3 * WORD else words


def mark_dateline(words):
    """A full date in a short last sentence may be the document's own."""
    start = max((i for i, word in enumerate(words) if word.pause == SENTENCE), default=0)
    dates = [word for word in words[start:] if word.kind in DATES]
    if len(dates) < 2 or not any(word.is_year for word in dates):
        return
    others, body = size(words[start:]) - size(dates), size(words[:start])
    stands_apart = dates[0].pause not in (NONE, COLON) and others <= 3 * WORD and body >= 8 * WORD
    has_stamp = any(word.kind is Kind.stamp for word in words[start:])
    if stands_apart or (has_stamp and others <= 6 * WORD and body >= 4 * WORD):
        for word in dates:
            word.is_dateline = True


def continues_a_date(before, word):
    """The stops in "3. März" and "Mar. 3" end no sentence."""
    if word.kind is Kind.month:
        return before.kind is Kind.number and before.sense <= 31
    return word.kind is Kind.number and before.kind in (Kind.month, Kind.stamp)


def set_stems(words):
    """The first five letters of a word, or two ideographs, or three other unspaced letters."""
    for at, word in enumerate(words):
        word.stem = word.spelling.removesuffix("s")[:5] if word.meaning == word.spelling else word.meaning
        if word.size < WORD:
            end = next((i for i in range(at, len(words)) if size(words[at:i]) >= 3), len(words))
            word.stem = tuple(each.meaning for each in words[at:end])


@cache
def read(passage):
    text, shapes = folded(passage)
    words, spellings, fillers, pause, last_pause = [], [], set(), SENTENCE, SENTENCE
    for at, end in tokens(text, shapes):
        if end is None:
            last_pause = max(last_pause, pause_at(text, shapes, at))
            continue
        spelling, previous = text[at:end], words[-1] if words else None
        spellings.append(spelling)
        pause, is_first, last_pause = max(pause, last_pause), last_pause >= COLON, NONE
        after_apostrophe = text[at - 1] in "'\u2019" and shapes[at - 2] in "lC"
        if "d" in shapes[at:end]:
            new = [] if spelling == "00" and text[at - 1] == ":" else numbers(spelling, pause)
        elif after_apostrophe and spelling == "t":  # "doesn't" is "not"
            is_kept = previous and previous.spelling == spellings[-2]
            new = [letters("not", "lll", words.pop().pause if is_kept else pause, False, None)]
        else:
            new = (
                []
                if after_apostrophe and spelling == "s"
                else [letters(spelling, shapes[at:end], pause, is_first, previous)]
            )
        if not new or new[0].kind is Kind.filler:
            fillers |= {word.spelling for word in new}
            continue
        if previous and text[max(at - 2, 0) : at] == ". " and continues_a_date(previous, new[0]):
            new[0].pause = NONE
        words += new
        pause = NONE
    words = without_stamps(joined(words))
    mark_dateline(words)
    set_stems(words)
    is_title = not any(c in "!?。।؟" or (c == "." and shapes[i + 1] == " ") for i, c in enumerate(text))
    return Passage(words, spellings, is_title, fillers - {"a", "an", "the"}, len(text) - 1)
