"""Reading files as people save them, and writing them whole or not at all."""

import os
import shutil
import uuid
from os import PathLike
from pathlib import Path

from relaycore import _words as words
from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._encoding import decode
from relaycore.inputs._limits import MEGABYTE
from relaycore.typing import FilePath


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
