"""The settings of a yard, and their sensitivities."""

from collections.abc import Mapping

from attrs import fields_dict, frozen

import relaycore
from backupcentral import _formulas as f
from backupcentral import _words as words
from backupcentral._case import Case
from backupcentral._diagram import diagram
from backupcentral._graph import graph_of
from backupcentral._sensitivity import add_sensitivities
from backupcentral._settings import work_settings
from backupcentral._version import __version__
from backupcentral._words import tr
from relaycore._kit import Column, Quantity, Sheet, Text, Worksheet, expect, quantity_like

_RELIABILITY_COLUMNS = {
    "single": tr("One protection, q"),
    "duplicated_no_trip": tr("Duplicated: no trip, q²"),
    "duplicated_false_trip": tr("Duplicated: false trip, 2q − q²"),
    "two_of_three": tr("Two out of three: either, 3q² − 2q³"),
}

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
    columns = (Column(key, label) for key, label in _RELIABILITY_COLUMNS.items())
    rows = ((q, *(formula.raw(q) for formula in formulas)) for q in _PROBABILITIES)
    work.table(
        "reliability",
        tr("Failure probabilities, if each protection fails on its own with probability q"),
        columns,
        rows,
    )


def calculate(case: Case) -> Result:
    """Each line's settings, and each scheme's sensitivity where the case has the data."""
    graph, work = graph_of(expect(Case, case, "case")), Worksheet()
    add_sensitivities(work, case, work_settings(work, case, graph))
    _add_reliability(work)
    work.charts["yard"] = diagram(graph, tr("The yard"))

    def settings(line: str) -> Settings:
        found = {key: work.settings[f"{line}_{key}"] for key in fields_dict(Settings)}
        return Settings(
            **{key: quantity_like(case.yard.voltage, s.value, s.unit) for key, s in found.items()}
        )

    return Result(
        sheet=finish(work, words.TITLE, case),
        settings={line: settings(line) for line in case.lines},
    )
