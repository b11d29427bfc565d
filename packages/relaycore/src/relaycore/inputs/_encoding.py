"""Text from bytes, in the encodings that people save it in."""

import codecs
import re

from relaycore._errors import InputError
from relaycore._words import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Any bytes decode as cp1251. These are the traces of another code page: signs that Ukrainian
# does not use, and an accented Latin letter that has turned Cyrillic inside its word.
_NOT_CP1251 = re.compile(
    r"[^\s -~А-яЁёЄєІіЇїҐґ№«»°±·–—‘’“”„…•§µ\x1a]"
    r"|[A-Za-z]{2}[бгджзийлпфцчшщъыьэюя]|[бгджзийлпфцчшщъыьэюя][A-Za-z]{3}"
)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even = data[0:4000:2].count(0)
    odd = data[1:4000:2].count(0)
    if max(even, odd) > len(data[:4000]) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes, *, strict: bool = True) -> str:
    """Text from UTF-8, UTF-16 or cp1251, with plain line ends.

    If `strict`, text that looks like another code page is refused.
    """
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = data.decode("cp1251", errors="replace")
        odd = _NOT_CP1251.search(text) if strict else None
        if odd or encoding != "utf-8":
            line = data.count(b"\n", 0, odd.start() if odd else error.start) + 1
            raise InputError(
                tr(
                    "line {line} is not in UTF-8, UTF-16 or cp1251 encoding; save the file as "
                    "UTF-8",
                    line=line,
                )
            ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(tr("is not a text file; save it as UTF-8 text"))
    return re.sub("\r+\n|\r", "\n", text)
