"""The time to make `Texts` of 100 passages of 100 words and choose 10. Run: python -m benchmarks.text_speed

Other scripts get HotpotQA's paragraphs too, with a made-up word of that script for each English word.
"""

import re
import unicodedata

import numpy as np
import pyversity

import seqdiv
from benchmarks import data
from benchmarks.pools import K, load_pool
from benchmarks.timing import duration, figure, heading, interleaved, row


def letters(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


# A script's letters, its marks, the letters in a word, and what it writes for a space and a comma.
SCRIPTS = {
    "accented Latin": (letters(0x61, 0x7A) + "äéößç", "", 6, " ", "\u00a0,"),
    "Cyrillic": (letters(0x430, 0x44F), "", 6, " ", ","),
    "Arabic": (letters(0x627, 0x63A), "", 5, " ", "\u060c"),
    "Bengali": (letters(0x995, 0x9A8), letters(0x9BE, 0x9C2) + "\u09c7\u09cd", 3, " ", ","),
    "Thai": (letters(0xE01, 0xE2E), letters(0xE31, 0xE39), 3, "", " "),
    "Chinese": (letters(0x4E00, 0x59B7), "", 2, "", "\uff0c"),
    "Japanese": (letters(0x3042, 0x3093) * 20 + letters(0x4E00, 0x51E7), "", 3, "", "\uff0c"),
    "Korean": (letters(0xAC00, 0xB1DB), "", 3, " ", ","),
}


def rewritten(passages: list[str], script: str) -> list[str]:
    alphabet, marks, length, space, comma = SCRIPTS[script]
    rng, words = np.random.default_rng(0), {}

    def letter() -> str:
        mark = marks[rng.integers(len(marks))] if marks and rng.random() < 0.6 else ""
        return alphabet[rng.integers(len(alphabet))] + mark

    def word(match: re.Match) -> str:
        return words.setdefault(match[0].lower(), "".join(letter() for _ in range(length)))

    texts = (re.sub(r"[^\W\d]+", word, text).replace(" ", space).replace(",", comma) for text in passages)
    return [unicodedata.normalize("NFC", text) for text in texts]


def times(passages: list[str], scores: np.ndarray, vectors: np.ndarray) -> list[str]:
    calls = {
        "alone": lambda: seqdiv.rank(scores, seqdiv.Texts(passages), K),
        "with vectors": lambda: seqdiv.rank(scores, seqdiv.Texts(passages, vectors), K),
        "pyversity": lambda: pyversity.diversify(vectors, scores, K),
    }
    alone, with_vectors, peer = interleaved(calls, seconds=0.4, turn=3).values()
    return [duration(alone), duration(with_vectors), figure(with_vectors / peer)]


def main() -> None:
    collection = load_pool(data.folder(), "hotpotqa/cosine")[0].collection
    rows = np.array([row for row, text in enumerate(collection.texts) if len(text.split()) >= 100])
    vectors = collection.vectors["minilm"]
    cosines = vectors[rows] @ vectors[rows[0]]
    nearest = np.argsort(-cosines)[1:101]
    scores, vectors = cosines[nearest], vectors[rows[nearest]]
    english = [" ".join(collection.texts[row].split()[:100]) for row in rows[nearest]]
    heading("100 passages of 100 words", "script", "`Texts` alone", "with vectors", "the latter / pyversity")
    row("English", *times(english, scores, vectors))
    for script in SCRIPTS:
        row(script, *times(rewritten(english, script), scores, vectors))
    # Every pair is then near, and has to be aligned.
    words = english[0].split()
    template = [" ".join([*words[:50], str(1000 + i), *words[51:]]) for i in range(100)]
    alike = vectors[0] + 0.1 * vectors
    row("one English text with 100 figures", *times(template, scores, alike))
    for script in "Thai", "Chinese":
        row(f"the same in {script}", *times(rewritten(template, script), scores, alike))


if __name__ == "__main__":
    main()
