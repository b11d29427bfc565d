"""The schemes scored against what really happened."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from backupcentral import _words as words
from backupcentral._protection.decide import Outcome
from backupcentral._study.events import Event
from backupcentral._words import tr
from backupcentral._yard.graph import Graph
from relaycore import Amount, Column, Text, Worksheet

_CONDITIONS = {
    "heavy": tr("heavy load").keyed("heavy"),
    "light": tr("light load").keyed("light"),
    "transit": tr("transit, units off").keyed("transit"),
    "parallel": tr("two lines to one bus").keyed("parallel"),
    "open_pole": tr("a line on two phases").keyed("open_pole"),
    "no_voltage": tr("voltage circuits lost").keyed("no_voltage"),
}
_EVENT_KINDS = {
    "line": tr("line faults").keyed("line"),
    "busbar": tr("busbar faults").keyed("busbar"),
    "unit": tr("behind a unit").keyed("unit"),
    "open_pole": tr("a pole opens").keyed("open_pole"),
    "swing": tr("power swing").keyed("swing"),
    "high_resistance": tr("earth faults of 100-300 Ω").keyed("high_resistance"),
    "cross_country": tr("faults on two lines").keyed("cross_country"),
    "closed_on_fault": tr("closing onto a fault").keyed("closed_on_fault"),
    "line_in_swing": tr("a fault in a swing").keyed("line_in_swing"),
    "unit_bay": tr("faults in a unit's bay").keyed("unit_bay"),
    "other_bay": tr("autotransformer and reactor faults").keyed("other_bay"),
    "beyond": tr("beyond the far bus").keyed("beyond"),
    "far_pole": tr("a pole opens at the far end only").keyed("far_pole"),
    "reclosing": tr("a pole recloses").keyed("reclosing"),
    "switching": tr("a bay is switched out").keyed("switching"),
    "swing_open_pole": tr("a swing with a pole open").keyed("swing_open_pole"),
    "load": tr("load").keyed("load"),
}
_SCORE_COLUMNS = {
    "events": tr("Events"),
    "scheme": tr("Protection"),
    "cleared": tr("Cleared"),
    "missed": tr("Missed"),
    "cleared_share": tr("Share cleared"),
    "false_trips": tr("False trips"),
    "remote_backup": tr("Remote backup"),
}
_SCORE_TABLES = {
    "scores": tr("Scores"),
    "by_condition": tr("By condition"),
    "by_resistance": tr("By fault resistance"),
    "by_open_breakers": tr("By open breakers"),
    "by_zone": tr("By kind of event"),
    "by_instruments": tr("By the state of the CTs and VTs"),
    "false_trips": tr("The events with a false trip"),
    "misses": tr("The faults that were missed"),
}
_EVENT_COLUMNS = {
    "scheme": tr("Protection"),
    "condition": tr("Condition"),
    "open_breakers": tr.within("event columns", "Open"),
    "where": tr("Where"),
    "fault": tr("Fault"),
    "phases": tr("Phases"),
    "place": tr("Along the line"),
    "resistance": tr("Resistance"),
    "tripped": tr("Tripped"),
    "event": tr("Event"),
}

_ON_LINES = ("line", "high_resistance", "closed_on_fault", "line_in_swing")
# The faults that each scheme must clear. The vote stands first, as it does in every table.
_DUTY: dict[str, Callable[[Event], bool]] = {
    "vote": lambda event: True,
    "sensitive": lambda event: event.kind == "high_resistance",
    "directional": lambda event: True,
    "power_signs": lambda event: True,
    "earth_ratio": lambda event: event.kind in _ON_LINES and len(event.phases) == 1,
    "current_sum": lambda event: event.kind in _ON_LINES and len(event.phases) > 1,
}
_PRINTED_ROWS = 20


@frozen(kw_only=True)
class Score:
    """How one scheme did in a study, as counts of events.

    Attributes:
        cleared: Faults of its duty in which it tripped every faulted zone.
        missed: The other faults of its duty.
        false_trips: Events in which it tripped a healthy zone that was no remote backup.
        remote_backup: Events in which it tripped a line for a fault just beyond that line.

    Examples:
        >>> Score(cleared=95, missed=5, false_trips=0).remote_backup
        0
    """

    cleared: int
    missed: int
    false_trips: int
    remote_backup: int = 0


class Mark(NamedTuple):
    """One count. `verdict` is the field of `Score` that it adds to."""

    number: int
    event: Event
    scheme: str
    verdict: str
    tripped: frozenset[int]


def marks_of(events: Sequence[Event], outcome: Outcome) -> Iterator[Mark]:
    """Every count, scheme by scheme."""
    for scheme, is_duty in _DUTY.items():
        for number, (event, zones) in enumerate(zip(events, outcome.trips(scheme), strict=True), 1):
            tripped = frozenset(np.flatnonzero(zones).tolist())
            healthy = tripped - {*event.faulted}
            verdicts = []
            if event.due and is_duty(event):
                verdicts.append("cleared" if tripped >= {*event.due} else "missed")
            if healthy:
                verdicts.append("false_trips" if healthy - {*event.backup} else "remote_backup")
            for verdict in verdicts:
                yield Mark(number, event, scheme, verdict, tripped)


def scores_of(marks: Sequence[Mark]) -> dict[str, Score]:
    """Each scheme's score."""
    counts = Counter((mark.scheme, mark.verdict) for mark in marks)
    return {
        scheme: Score(
            cleared=counts[scheme, "cleared"],
            missed=counts[scheme, "missed"],
            false_trips=counts[scheme, "false_trips"],
            remote_backup=counts[scheme, "remote_backup"],
        )
        for scheme in _DUTY
    }


def _rows(marks: Sequence[Mark], name: Text) -> Iterator[tuple[object, ...]]:
    for scheme, score in scores_of(marks).items():
        due = score.cleared + score.missed
        if due or score.false_trips or score.remote_backup or scheme == "vote":
            share = score.cleared / due if due else None
            word = words.SCHEMES[scheme]
            yield (
                name,
                word,
                score.cleared,
                score.missed,
                share,
                score.false_trips,
                score.remote_backup,
            )


def _instruments(event: Event) -> str:
    return "lost_vt" if event.lost_vt is not None else "poor_cts" if event.poor_cts else "good"


def _add_scores(work: Worksheet, events: Sequence[Event], marks: Sequence[Mark]) -> None:
    ohms = sorted({event.ohms for event in events if event.ohms})
    opened = sorted({len(event.scene.opened) for event in events})
    groupings: dict[str, tuple[Callable[[Event], object], dict[Any, Text]]] = {
        "scores": (lambda event: "all", {"all": tr("all").keyed("all")}),
        "by_condition": (lambda event: event.scene.condition, _CONDITIONS),
        "by_resistance": (
            lambda event: event.ohms,
            {value: tr("{ohms}", ohms=Amount(value, "ohm")) for value in ohms},
        ),
        "by_open_breakers": (
            lambda event: len(event.scene.opened),
            {count: tr("{count} open", count=count) for count in opened},
        ),
        "by_zone": (lambda event: event.kind, _EVENT_KINDS),
        "by_instruments": (
            _instruments,
            {
                "good": tr("good CTs").keyed("good"),
                "poor_cts": tr("poor CTs").keyed("poor_cts"),
                "lost_vt": tr("one VT lost").keyed("lost_vt"),
            },
        ),
    }
    columns = [
        Column(key, label, "%" if key == "cleared_share" else "")
        for key, label in _SCORE_COLUMNS.items()
    ]
    for key, (group_of, names) in groupings.items():
        groups: dict[object, list[Mark]] = {group_of(event): [] for event in events}
        for mark in marks:
            groups[group_of(mark.event)].append(mark)
        rows = (
            row
            for group, name in names.items()
            if group in groups
            for row in _rows(groups[group], name)
        )
        work.table(key, _SCORE_TABLES[key], columns, rows)


def _add_list(work: Worksheet, graph: Graph, key: str, marks: Sequence[Mark]) -> None:
    def zones(numbers: Iterable[int]) -> tuple[str, ...]:
        return tuple(graph.zones[zone] for zone in sorted(numbers))

    units = {"place": "%", "resistance": "ohm"}
    rows = [
        (
            words.SCHEMES[scheme],
            _CONDITIONS[event.scene.condition],
            tuple(graph.breakers[q] for q in event.scene.opened),
            ", ".join(zones(event.faulted)) or _EVENT_KINDS[event.kind],
            event.fault and words.FAULTS[event.fault],
            event.phases,
            event.place,
            event.ohms,
            zones(tripped),
            number,
        )
        for number, event, scheme, _, tripped in marks
    ]
    if rows:
        columns = (
            Column(name, label, units.get(name, "")) for name, label in _EVENT_COLUMNS.items()
        )
        work.table(key, _SCORE_TABLES[key], columns, rows, printed_rows=_PRINTED_ROWS)


def add_tables(
    work: Worksheet, graph: Graph, events: Sequence[Event], marks: Sequence[Mark]
) -> None:
    """The scores by each grouping, then every false trip and every miss."""
    _add_scores(work, events, marks)
    _add_list(work, graph, "false_trips", [m for m in marks if m.verdict == "false_trips"])
    _add_list(work, graph, "misses", [m for m in marks if m.verdict == "missed"])
