"""The settings of a yard, and their sensitivities."""

from collections.abc import Mapping

from attrs import frozen

import relaycore
from backupcentral import _formulas as f
from backupcentral._case import CALCULATOR, Case
from backupcentral._protection.sensitivity import add_sensitivities
from backupcentral._protection.settings import work_settings
from backupcentral._words import tr
from backupcentral._yard.diagram import diagram
from backupcentral._yard.graph import graph_of
from relaycore import Column, Displayed, Worksheet, expect, quantity_like
from relaycore.typing import Quantity

_RELIABILITY_COLUMNS = {
    "single": tr("One protection, q"),
    "duplicated_no_trip": tr("Duplicated: no trip, q²"),
    "duplicated_false_trip": tr("Duplicated: false trip, 2q − q²"),
    "two_of_three": tr("Two out of three: either, 3q² − 2q³"),
}

_PROBABILITIES = (0.1, 0.01, 0.001)


@frozen(kw_only=True)
class Settings(Displayed):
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


class _ByLine(Displayed, dict[str, Settings]):
    """Shows the lines side by side in a notebook."""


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
    graph = graph_of(expect(Case, case, "case"))
    work = Worksheet()
    limits = work_settings(work, case, graph)
    add_sensitivities(work, case, limits)
    _add_reliability(work)
    work.charts["yard"] = diagram(graph, tr("The yard"))

    def settings(line: str) -> Settings:
        n = graph.zones.index(line)
        like = case.yard.voltage
        return Settings(
            pickup=quantity_like(like, float(limits.pickup[n]), "A"),
            open_phase_pickup=quantity_like(like, float(limits.open_phase_pickup[n]), "A"),
            live_phase=quantity_like(like, float(limits.live_phase[n]), "A"),
            delay=quantity_like(like, float(limits.delay[n]), "s"),
            earth_pickup=quantity_like(like, float(limits.earth_pickup[n]), "A"),
        )

    return Result(
        sheet=CALCULATOR.finish(work, case),
        settings=_ByLine({line: settings(line) for line in case.lines}),
    )
