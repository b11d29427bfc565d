"""The text of a .cfg, which never says what code page its names are in."""

import re

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._encoding import decode

_SAMPLE_BYTES = 50_000
_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_UPPER = "[А-ЯЁЄІЇҐ]"
_LOWER = "[а-яёєіїґ]"
# Words as people write them: ВН, Струм, кА. Another code page mixes the cases and adds signs.
_CYRILLIC_WORD = re.compile(f"[№«°]?(?:{_UPPER}*{_LOWER}*|[км]{_UPPER}{{1,2}}{_LOWER}*)»?")
_LATIN_WORD = re.compile("[À-ÖØ-öø-ÿ°µº]{1,2}")


def _inside_latin(text: str, word: re.Match[str]) -> bool:
    """Whether a few letters stand within a Latin word, as an accented letter does."""
    before = text[max(word.start() - 2, 0) : word.start()]
    after = text[word.end() : word.end() + 2]
    return len(word[0]) <= 2 and bool(re.search("[a-z][a-z]|[A-Z][a-z]{2}", before + after))


def _common_chinese(letter: str) -> bool:
    code = letter.encode("gb2312", errors="ignore")
    return len(code) == 2 and (0xB0 <= code[0] <= 0xD7 or code[0] <= 0xA3)


def _plausibility(data: bytes, encoding: str) -> float:
    """The share of the letters outside ASCII that make sense in a code page."""
    text = data.decode(encoding, errors="replace")
    words = list(_FOREIGN.finditer(text))
    letters = "".join(word[0] for word in words)
    if encoding == "utf-8":
        # A recorder may cut a long name in the middle of a letter.
        return 1.0 if letters.count("\ufffd") < 0.1 * len(letters) else 0.0
    if encoding == "gbk":
        good = sum(map(_common_chinese, letters))
    elif encoding == "cp1252":
        good = sum(len(word[0]) for word in words if _LATIN_WORD.fullmatch(word[0]))
    else:
        good = sum(
            len(word[0])
            for word in words
            if len(word[0]) < 100
            and _CYRILLIC_WORD.fullmatch(word[0])
            and not _inside_latin(text, word)
        )
    return good / max(len(letters), 1)


def _guess(data: bytes) -> str:
    # Of equally plausible ones, the first wins.
    encodings = ("utf-8", "cp1251", "cp866", "gbk", "cp1252")
    return max(encodings, key=lambda encoding: _plausibility(data[:_SAMPLE_BYTES], encoding))


def decode_names(data: bytes, encoding: str | None) -> str:
    """Text with plain line ends, in the given encoding or else the most plausible one."""
    if encoding is None and data[:40].count(0) >= 10:
        return decode(data, strict=False)
    try:
        text = data.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except (LookupError, TypeError, ValueError):
        if encoding is not None:
            raise InputError(
                tr('{got} is not an encoding; give one such as "cp866"', got=excerpt(encoding)),
                "encoding",
            ) from None
        text = data.decode(_guess(data), errors="replace")
    text = text.lstrip("\ufeff").replace("\x00", "").replace("\x1a", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
