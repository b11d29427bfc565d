"""A table of transformers."""

from relaycore import Fleet, InputError, Sheet, read_choice
from relaycore.typing import FilePath, Language, Progress
from rnt565 import _words as words
from rnt565._calculate import work_out
from rnt565._case import CALCULATOR, Case, Method
from rnt565._words import tr


def calculate_fleet(
    path: FilePath,
    *,
    method: Method | None = None,
    progress: Progress | None = None,
    encoding: str | None = None,
) -> Fleet:
    """Calculate every row of a .csv or .xlsx table, or of a stored JSON result of one.

    `method` is by default the stored result's, or else `classic`. `progress` is called with the
    rows done and the rows in all.
    """
    stored = CALCULATOR.fleet_options(path).get("method", "classic")
    chosen = read_choice(words.METHOD_WORDS, method or stored, "method")

    def sheet_of(case: Case) -> Sheet:
        if case.options.method != chosen:
            raise InputError(
                tr("a fleet has one method; choose it for the whole table"), "rnt565.method"
            )
        return CALCULATOR.finish(work_out(case).work, case)

    title = tr("RNT-565 turns for a fleet, {method} method", method=words.METHOD_WORDS[chosen])
    return CALCULATOR.calculate_fleet(
        path,
        sheet_of,
        title=title,
        options={"method": chosen},
        progress=progress,
        encoding=encoding,
    )


def write_fleet_template(path: FilePath, *, lang: Language = "en") -> None:
    """Write a .csv or .xlsx table to start from."""
    CALCULATOR.write_fleet_template(path, lang=lang)
