"""The text of a .cfg, which never says what code page its names are in."""

import re

from relaycore.inputs._encoding import decode, reading
from relaycore.records._config import Warnings


def _mended(data: bytes) -> bytes:
    """Without what recorders do to names: padding with zeros, and cutting a UTF-8 letter."""
    if data[:40].count(0) >= 10:
        return data  # UTF-16
    data = re.sub(b"[\x00\x1a]", b"", data)
    text = data.decode("utf-8", errors="replace")
    letters = sum(not letter.isascii() for letter in text)
    return text.encode() if text.count("\ufffd") < 0.1 * letters else data


def decode_names(data: bytes, encoding: str | None, warnings: Warnings) -> str:
    """Text with plain line ends. A guess at its code page is added to the warnings."""
    with reading(encoding) as guesses:
        text = decode(_mended(data), strict=False)
    for guess in guesses:
        warnings["encoding_doubtful" if guess.doubtful else "encoding_guessed"] = guess.text
    return text
