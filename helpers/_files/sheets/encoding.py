"""From the bytes of a text file to its text."""

import codecs
import re

from helpers._files.faults import Fault

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CYRILLIC = "А-яЁёІіЇїЄєҐґ"
_ACCENTED = "À-ÖØ-öø-ÿŒœŠšŽž"
# What text does not look like. A statistical detector needs more letters than many lists have.
_ODD = re.compile(
    rf"""[^\x00-\x7f{_CYRILLIC}{_ACCENTED}\xa0\xad€£¥№°±µ²³¼½¾×·«»‘’‚“”„–—…•™®©§ºª]  # a rare sign
    | (?<=[A-Za-z])[{_CYRILLIC}] | [{_CYRILLIC}](?=[A-Za-z])  # two alphabets in a word
    | (?<=[а-я]{{2}})[А-Я] | \b[а-я][А-Я]{{3,}}               # capitals inside a word
    | (?<=[a-z]\ )[аи](?=\ [A-Za-z])                          # à or è between Latin words
    | \b[ШшҐ](?=\ ?\d) | (?<=\d)Ч(?=\d) | (?<=\d\ )Ч(?=\ \d)  # Ø12, ¥500 and 10×20
    | (?<=[{_ACCENTED}]{{2}})[{_ACCENTED}]                    # three accents in a row
    | (?<![A-Za-z{_ACCENTED}])(?![Øø](?![{_ACCENTED}])|(?<=\ )[àÀè]\ )
      [{_ACCENTED}]+(?![A-Za-z{_ACCENTED}])                   # a word of nothing but accents
    | (?<=[A-Za-z])[‚„…•™](?=[a-z])                           # a sign inside a word
    | [{_CYRILLIC}][°±©®§«»№][{_CYRILLIC}] | [{_CYRILLIC}]µ
    """,
    re.VERBOSE,
)
# What Polish, Czech, Hungarian or Turkish looks like when it is read as Windows-1252.
_GARBLED = re.compile(
    r"[A-Za-z][³¹¿£¥¼¾][A-Za-z]|[a-z]{3}[¹³¿]|(?<!\w)[£¯³][A-Za-z]{2}|[œŒ](?![uUiI])|[ýþðÝÞÐŸšž]"
    r"|[ìòù][a-z]|\b[èÈ][a-z]{2}|ø[íá]|õ(?!e)"
)
_ARGUMENT = "encoding='cp1250' (Central European), 'cp1251' (Cyrillic), 'cp1252' (Western) or another"


def _refusal(cause: str) -> Fault:
    return Fault(f'{cause}; save it as "CSV UTF-8" or as a workbook', _ARGUMENT)


def _oddity(text: str) -> int:
    return sum(map(len, _ODD.findall(text)))


def _is_utf8(line: bytes) -> bool:
    """Tell whether a line is UTF-8, bar a stray byte, with more such characters than chance would give."""
    text = line.decode(errors="replace")
    if stray := text.count("\ufffd"):
        return len(re.findall(f"[{_CYRILLIC}{_ACCENTED}]", text)) > 2 * stray
    return len(line) - len(text) > 1 or b"\xc3" in line


def _code_page(data: bytes) -> str:
    """Return the code page in which the lines that are not ASCII look most like words."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    if mixed := next(filter(_is_utf8, lines), None):
        shown = mixed.decode(errors="replace")[:80]
        raise _refusal(f"the line {shown!r} has UTF-8, but some of the file does not")
    sample = b"\n".join(lines)[:100_000]
    texts = {page: sample.decode(page, errors="replace") for page in ("cp1251", "cp1252")}
    oddities = {page: _oddity(text) for page, text in texts.items()}
    best = min(oddities, key=oddities.__getitem__)
    if oddities[best] > 2 + sum(byte > 127 for byte in sample) / 10:
        from charset_normalizer import from_bytes

        for guess in from_bytes(sample, cp_isolation=["cp866", "koi8_u", "mac_cyrillic"]):
            if _oddity(str(guess)) < oddities[best] / 10:
                return guess.encoding
        raise _refusal("the text is not in UTF-8, UTF-16, Windows-1251 or Windows-1252")
    if oddities["cp1251"] == oddities["cp1252"]:
        for cyrillic, western in zip(*(text.split("\n") for text in texts.values()), strict=True):
            if cyrillic != western:
                raise _refusal(
                    f"a line could be {cyrillic[:80]!r} (Windows-1251) or {western[:80]!r} (Windows-1252)"
                )
    return best


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return the text of a file in the given `encoding`, or else in any usual one.

    >>> decode("Насос".encode("cp1251")), decode("Détecteur".encode("cp1252"))
    ('Насос', 'Détecteur')
    """
    encoding = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if not encoding and max(even, odd) > len(data[:2000]) / 50:  # in UTF-16, each digit has a zero byte
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise _refusal(f"not a text file in {encoding}, or damaged at byte {error.start:,}") from None
    page = _code_page(data)
    try:
        return data.decode(page)
    except UnicodeDecodeError as error:
        raise _refusal(f"the text changes its encoding at byte {error.start:,}") from None


def doubts(data: bytes, text: str) -> list[str]:
    """Return a warning if a text looks as if the wrong code page had been guessed for it."""
    found = len(text) >= len(data.rstrip(b"\x1a\x00")) and not text.isascii() and _GARBLED.search(text)
    if not found:
        return []
    near = text[max(found.start() - 10, 0) : found.end() + 10]
    return [f"the text {near!r} may be garbled, since its code page was guessed; give {_ARGUMENT}"]
