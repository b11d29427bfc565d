"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import os
import re
import shutil
import uuid
from os import PathLike
from pathlib import Path

from relaycore import _words as words
from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._limits import MEGABYTE
from relaycore.typing import FilePath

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


def as_path(path: object) -> Path:
    """A path argument, checked."""
    if not isinstance(path, str | PathLike):
        raise InputError(tr("needs a file's path; got {got}", got=excerpt(path)), "path")
    return Path(path)


def read_bytes(path: FilePath, *, limit: int) -> bytes:
    """A file's content, if it is there and has at most `limit` bytes."""
    try:
        with as_path(path).open("rb") as file:
            too_big = os.fstat(file.fileno()).st_size > limit
            data = b"" if too_big else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(
            tr("no such file; check the name and the folder"), file=str(path)
        ) from None
    except OSError as error:
        raise InputError(
            tr(
                "cannot be read ({cause}); check that it is a file, and not locked",
                cause=error.strerror,
            ),
            file=str(path),
        ) from None
    if too_big or len(data) > limit:
        raise InputError(
            tr(
                "is larger than the limit of {limit} MB; check that it is the right file, or split "
                "it",
                limit=limit // MEGABYTE,
            ),
            file=str(path),
        )
    return data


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


def read_text(path: FilePath, *, limit: int) -> str:
    """A text file in any encoding that `decode` knows."""
    try:
        return decode(read_bytes(path, limit=limit))
    except InputError as error:
        raise InputError(error.problem, error.key, str(path)) from None


def write_whole(path: FilePath, content: bytes) -> None:
    """Replace a file in one step, so that a failed write leaves the earlier one as it was."""
    target = as_path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device cannot be replaced, and must not be.
            target.write_bytes(content)
            return
        target = target.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            words.CANNOT_WRITE(cause=error.strerror or error), file=str(path)
        ) from None
