"""A table of transformers."""

from relaycore import Fleet
from relaycore.typing import FilePath, Language, Progress
from ret670._calculate import work_out
from ret670._case import CALCULATOR
from ret670._words import tr


def calculate_fleet(
    path: FilePath, *, progress: Progress | None = None, encoding: str | None = None
) -> Fleet:
    """Calculate every row of a .csv or .xlsx table, or of a stored JSON result of one.

    `progress` is called with the rows done and the rows in all.
    """
    return CALCULATOR.calculate_fleet(
        path,
        lambda case: CALCULATOR.finish(work_out(case).work, case),
        title=tr("RET670 settings for a fleet"),
        progress=progress,
        encoding=encoding,
    )


def write_fleet_template(path: FilePath, *, lang: Language = "en") -> None:
    """Write a .csv or .xlsx table to start from."""
    CALCULATOR.write_fleet_template(path, lang=lang)
