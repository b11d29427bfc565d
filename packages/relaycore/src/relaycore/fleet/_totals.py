"""Telling a row of totals from a transformer."""

import math
import re
from collections.abc import Sequence

from relaycore._errors import InputError
from relaycore.fleet._cells import Cell, Row, Unusable
from relaycore.units._parse import parse

_LABEL = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|σ|разом|[ув]сього|всего|итого?|(?:загальний )?підсумок"
    r"|сумм?а|summe|(?:ins)?gesamt|razem|celkem|összesen|totale)"
    r"(?: (?:for|of|по|за) .*|\s*\(.*\))?[ .:]*",
    re.IGNORECASE,
)


def _number(cell: Cell) -> float | None:
    if isinstance(cell, Unusable):
        return math.nan if cell.cause == "formula" else None
    try:
        return parse(cell).number if isinstance(cell, str) else cell
    except InputError:
        return None


def is_totals(cells: Sequence[Cell], rows: Sequence[Row], place: int) -> bool:
    """Whether a row has only figures, and is either labelled as a total or sums those above.

    A transformer's row has a vector group or a CT ratio, so none is ever taken for one.
    """
    filled = {n: cell for n, cell in enumerate(cells) if str(cell).strip(" \u00a0-–—")}
    labels = {n for n, cell in filled.items() if _LABEL.fullmatch(str(cell).strip())}
    figures = {}
    for n, cell in filled.items():
        if n not in labels:
            if (figure := _number(cell)) is None:
                return False
            figures[n] = figure
    if labels:
        return True

    def column_sum(n: int) -> float:
        return sum(_number(row[n]) or 0 for _, row in rows[:place] if n < len(row))

    return (
        place > 1
        and any(figures.values())
        and all(math.isclose(figure, column_sum(n), rel_tol=1e-6) for n, figure in figures.items())
    )
