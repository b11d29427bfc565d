"""What a command changes in its process, and puts back, since a program may call it."""

import io
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import pint

from relaycore.cli._registry import small_registry


def _restore(stream: io.TextIOWrapper, encoding: str, errors: str | None) -> None:
    # It flushes, which a stream that has just failed cannot.
    with suppress(OSError, ValueError):
        stream.reconfigure(encoding=encoding, errors=errors)


@contextmanager
def borrowed_process(*, whole: bool) -> Iterator[None]:
    """Streams in UTF-8 and, if the command has the `whole` process, a quicker registry."""
    with ExitStack() as undo:
        for stream in (sys.stdout, sys.stderr):
            # Redirected on Windows, a stream has a code page without √ or Cyrillic.
            if isinstance(stream, io.TextIOWrapper):
                undo.callback(_restore, stream, stream.encoding, stream.errors)
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        if whole:
            application: Any = pint.application_registry
            undo.callback(application.set, application.get())
            application.set(small_registry())
        yield
