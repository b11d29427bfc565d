"""The settings of a yard, and their sensitivities."""

from collections.abc import Mapping

from attrs import fields_dict, frozen

import relaycore
from backupcentral import _formulas as f
from backupcentral import _messages as msg
from backupcentral._case import Case
from backupcentral._diagram import diagram
from backupcentral._graph import graph_of
from backupcentral._sensitivity import add_sensitivities
from backupcentral._settings import work_settings
from backupcentral._version import __version__
from relaycore._kit import Column, Quantity, Sheet, Text, Worksheet, expect, quantity_like

_PROBABILITIES = (0.1, 0.01, 0.001)


@frozen(kw_only=True)
class Settings:
    """One line's settings, in primary amperes."""

    pickup: Quantity
    open_phase_pickup: Quantity
    live_phase: Quantity
    delay: Quantity
    earth_pickup: Quantity


@frozen(kw_only=True, repr=False)
class Result(relaycore.Result):
    """A yard's `settings`, by line."""

    settings: Mapping[str, Settings]


def finish(work: Worksheet, title: Text, case: Case) -> Sheet:
    """A finished sheet of this package."""
    return work.finish(
        calculator="backupcentral", version=__version__, title=title, name=case.name, case=case
    )


def _add_reliability(work: Worksheet) -> None:
    formulas = (f.duplication_failure, f.duplication_false_trip, f.voting_failure)
    columns = (Column(key, label) for key, label in msg.RELIABILITY_COLUMNS.items())
    rows = ((q, *(formula.raw(q) for formula in formulas)) for q in _PROBABILITIES)
    work.table("reliability", msg.RELIABILITY, columns, rows)


def calculate(case: Case) -> Result:
    """Each line's settings, and each scheme's sensitivity where the case has the data."""
    graph, work = graph_of(expect(Case, case, "case")), Worksheet()
    add_sensitivities(work, case, work_settings(work, case, graph))
    _add_reliability(work)
    work.charts["yard"] = diagram(graph, msg.DIAGRAM)

    def settings(line: str) -> Settings:
        found = {key: work.settings[f"{line}_{key}"] for key in fields_dict(Settings)}
        return Settings(
            **{key: quantity_like(case.yard.voltage, s.value, s.unit) for key, s in found.items()}
        )

    return Result(
        sheet=finish(work, msg.TITLE, case), settings={line: settings(line) for line in case.lines}
    )
