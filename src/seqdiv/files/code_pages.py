"""Tell which Windows code page a text is in, or say that its bytes do not settle that."""

import re

from seqdiv.errors import InputError
from seqdiv.files.table import quoted
from seqdiv.spelling import option

_ALPHABETS = ["cp1251", "cp1253", "cp1255", "cp1256"]
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950"]
# Letters of cp1250 that are nothing in cp1252, or signs such as ³ that stand inside no word.
_CENTRAL_EUROPEAN = rb"[\x8d\x8f\x9d]|[a-z][\xb3\xb9\xbe\xbf\x9f][a-z]"


def likely_code_page(sample: bytes, source: str) -> str:
    """The code page of a sample that is not UTF-8."""
    # Only cells with letters beyond ASCII tell code pages apart; ids and numbers would drown them.
    cells = list(dict.fromkeys(cell for cell in re.split(rb'[\r\n\t,;"]', sample) if not cell.isascii()))
    evidence = b" ".join(cells)
    # In Latin scripts, accented letters stand between plain ones. In others they make up whole words.
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", evidence)]
    has_kana = re.search(rb"(?:[\x81-\x83].){2}", evidence)  # whose second bytes may be ASCII
    if 2 * sum(length for length in runs if length > 2) <= sum(runs) and not has_kana:
        return "cp1250" if re.search(_CENTRAL_EUROPEAN, evidence) else "cp1252"

    fitting = _fitting_pages(evidence)
    if len(fitting) == 1:
        return fitting[0]
    readings = ", ".join(f"{quoted(cells[0].decode(page, 'replace'))} in {page}" for page in fitting[:4])
    raise InputError(
        f"{source} is not UTF-8, and its text does not show which encoding it has{': ' * bool(readings)}"
        f"{readings}. Name it with {option('encoding')}, or save the file as UTF-8."
    )


def _fitting_pages(evidence: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    matches = [
        match
        for match in from_bytes(evidence, cp_isolation=_ALPHABETS + _EAST_ASIAN, preemptive_behaviour=False)
        if not _is_chinese_read_as_korean(match.encoding, str(match))
    ]
    if not matches:
        return []
    best = matches[0]
    # The East Asian pages use the same bytes, so one of them must win by a margin.
    margin = 0.06 if best.encoding in _EAST_ASIAN else 0.0
    return [
        match.encoding
        for match in matches
        if match.chaos <= best.chaos + margin and match.coherence >= best.coherence - margin
    ]


def _is_chinese_read_as_korean(encoding: str, text: str) -> bool:
    """Korean is written almost without Chinese characters, which the detector does not weigh."""
    return encoding == "cp949" and 10 * len(re.findall("[\u4e00-\u9fff\uf900-\ufaff]", text)) > len(text)
