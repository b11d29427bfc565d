"""A progress bar, for commands that take a while."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import Any

from relaycore.typing import Progress


@contextmanager
def progress_bar(label: str | None) -> Iterator[Progress | None]:
    """A callback that draws a bar from its first call; None unless standard error is a terminal."""
    if label is None or not sys.stderr.isatty() or find_spec("rich") is None:
        yield None
        return
    with ExitStack() as stack:
        bar: Any = None

        def show(done: int, total: int) -> None:
            nonlocal bar
            if bar is None:
                bar = stack.enter_context(_new_bar())
                bar.add_task(label, total=total)
            bar.update(bar.task_ids[0], completed=done, total=total)

        yield show


def _new_bar() -> Any:
    from rich import console, progress

    columns = (*progress.Progress.get_default_columns(), progress.MofNCompleteColumn())
    return progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
