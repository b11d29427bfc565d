"""Reading files as people save them, and writing them whole or not at all."""

import codecs
import inspect
import io
import os
import re
import shutil
from os import PathLike
from pathlib import Path
from typing import Any

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, name_of
from relaycore._words import tr
from relaycore.inputs._encoding import decode, reading
from relaycore.inputs._limits import MEGABYTE
from relaycore.typing import FilePath, Readable


def as_path(path: object) -> Path:
    """A path argument, checked."""
    if not isinstance(path, str | PathLike):
        raise InputError(tr("needs a file's path; got {got}", got=excerpt(path)), "path")
    return Path(path)


def too_big(limit: int) -> InputError:
    """The error for an input past its limit in bytes."""
    return InputError(
        tr(
            "is larger than the limit of {limit} MB; check that it is the right file, or split it",
            limit=limit // MEGABYTE,
        )
    )


def _drain(file: Any, limit: int, expected: int = MEGABYTE) -> bytes | str:
    """The rest of an open file, or enough of it to be over the limit."""
    # A read sets aside as much memory as it asks for, so none asks for the whole limit.
    parts = [file.read(min(expected, limit) + 1)]
    size = len(parts[0])
    # A pipe or a socket may give less than was asked for.
    while parts[-1] and size <= limit:
        parts.append(file.read(min(limit + 1 - size, MEGABYTE)))
        size += len(parts[-1])
    if size == len(parts[0]):
        del parts[1:]
    return "".join(parts) if isinstance(parts[0], str) else b"".join(parts)


def _content(source: object, limit: int) -> bytes | str:
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(memoryview(source).cast("B")[: limit + 1]) if source else b""
    if isinstance(source, str | PathLike):
        with Path(source).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size > limit:
                raise too_big(limit)
            return _drain(file, limit, size)
    read = getattr(source, "read", None)
    if not callable(read) or inspect.iscoroutinefunction(read):
        raise InputError(
            tr("needs a file's path, bytes or an open file; got {got}", got=excerpt(source)), "path"
        )
    return _drain(source, limit)


def is_json(content: bytes) -> bool:
    """Whether a file, in any Unicode encoding, starts as a JSON object does and no other input."""
    return bool(re.match(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*\{", content))


def _read(source: Readable, limit: int, json_limit: int = 0) -> bytes | str:
    """Bytes, or text if the caller has opened the file as text and so chosen its encoding."""
    with InputError.in_file(source):
        try:
            content = _content(source, limit)
            if json_limit > limit and is_json(_as_bytes(content)):
                if len(content) > limit:
                    head: Any = content if hasattr(source, "read") else b""
                    content = head + _content(source, json_limit - len(head))
                limit = json_limit
        except InputError:
            raise
        except FileNotFoundError:
            raise InputError(tr("no such file; check the name and the folder")) from None
        except UnicodeDecodeError:
            raise InputError(
                tr('is not in the encoding that it was opened with; open it with "rb"')
            ) from None
        except (OSError, ValueError) as error:
            raise InputError(
                tr(
                    "cannot be read ({cause}); check that it is a file, and not locked",
                    cause=getattr(error, "strerror", None) or str(error),
                )
            ) from None
        if len(_as_bytes(content)) > limit:
            raise too_big(limit)
    return content


def _as_bytes(content: bytes | str) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def read_bytes(source: Readable, *, limit: int) -> bytes:
    """The content of a path, bytes or an open file, if it has at most `limit` bytes.

    An open file is read from where it stands, and left open. One opened as text gives UTF-8.
    """
    return _as_bytes(_read(source, limit))


def read_file(source: Readable, *, limit: int, json_limit: int) -> tuple[bytes, bool]:
    """The content of an input that may be a stored result, and whether it is JSON."""
    named_json = Path(name_of(source)).suffix.lower() == ".json"
    content = _read(source, json_limit if named_json else limit, json_limit)
    # Text has been decoded already, and the mark keeps it from being decoded in another way.
    data = codecs.BOM_UTF8 + _as_bytes(content) if isinstance(content, str) else content
    return data, named_json or is_json(data)


def read_text(source: Readable, *, limit: int, encoding: str | None = None) -> str:
    """Read text as people save it: in Unicode or a code page, with any line ends.

    Args:
        source: A path, bytes, or an open file, which is read from where it stands and left open.
        limit: The largest size to accept, in bytes.
        encoding: The code page of a file that is not in Unicode. By default it is guessed.

    Returns:
        The text, with plain line ends.

    Raises:
        InputError: If it cannot be read, is too large, or is not text.

    Examples:
        >>> read_text("10,5 кВ".encode("cp1251"), limit=100)
        '10,5 кВ'
    """
    content = _read(source, limit)
    with reading(encoding), InputError.in_file(source):
        if isinstance(content, str):
            return decode(codecs.BOM_UTF8 + _as_bytes(content))
        return decode(content)


def either(path: Any, source: Any) -> Any:
    """The one input of a function that takes it by either name."""
    if path is not None and source is not None:
        raise InputError(tr("give either path or source, not both"), "source")
    return source if path is None else path


def write_to(file: Any, content: bytes, *, is_text: bool) -> None:
    """Write to a file that the caller has opened, and leave it open."""
    # A wrapper, such as a temporary file's, is of neither class, but has its mode.
    mode = getattr(file, "mode", "b")
    takes_text = isinstance(file, io.TextIOBase) or (isinstance(mode, str) and "b" not in mode)
    takes_text = takes_text and not isinstance(file, io.BufferedIOBase)
    with InputError.in_file(file):
        if takes_text and not is_text:
            raise InputError(tr('is open for text, which this format is not; open it with "wb"'))
        try:
            if takes_text:
                file.write(content.decode("utf-8-sig"))
            elif isinstance(file, io.RawIOBase):
                while content:
                    content = content[file.write(content) or 0 :]
            else:
                file.write(content)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise InputError(words.CANNOT_WRITE(cause=cause)) from None


def write_whole(path: FilePath, content: bytes) -> None:
    """Replace a file in one step, so that a failed write leaves the earlier one as it was.

    Args:
        path: The file.
        content: All that it is to hold.

    Raises:
        InputError: If it cannot be written.

    Examples:
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     write_whole(Path(folder, "notes.txt"), b"none")
        ...     Path(folder, "notes.txt").read_bytes()
        b'none'
    """
    target = as_path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device cannot be replaced, and must not be.
            target.write_bytes(content)
            return
        target = target.resolve()
        draft = target.with_name(f".{os.urandom(16).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            if draft.exists():
                # It has the mode of a read-only target, and Windows deletes no such file.
                draft.chmod(0o600)
                draft.unlink()
    except OSError as error:
        raise InputError(
            words.CANNOT_WRITE(cause=error.strerror or error), file=str(path)
        ) from None
