"""The schemes scored against simulated faults."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

import relaycore
from backupcentral import _words as words
from backupcentral._case import CALCULATOR, Case
from backupcentral._protection.decide import decide
from backupcentral._protection.settings import work_settings
from backupcentral._study.events import Event, scenes, simulate
from backupcentral._study.simulator import new_engine
from backupcentral._words import tr
from backupcentral._yard.diagram import diagram
from backupcentral._yard.graph import Graph, graph_of
from backupcentral._yard.network import lacking
from backupcentral._yard.snapshots import Snapshots, State
from relaycore import Amount, Column, Text, Worksheet, expect
from relaycore.kinds import FACTOR
from relaycore.typing import Flags, Progress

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
    "load": tr("load").keyed("load"),
}
_SCORE_COLUMNS = {
    "events": tr("Events"),
    "scheme": tr("Protection"),
    "cleared": tr("Cleared"),
    "missed": tr("Missed"),
    "cleared_share": tr("Share cleared"),
    "false_trips": tr("False trips"),
}
_SCORE_TABLES = {
    "scores": tr("Scores"),
    "by_condition": tr("By condition"),
    "by_resistance": tr("By fault resistance, at heavy and light load"),
    "by_open_breakers": tr("By open breakers, at heavy and light load"),
    "by_zone": tr("By kind of event, at heavy and light load"),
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
}

# The number of faulted phases that each scheme must clear on a line.
_DUTY = {"directional": (1, 2, 3), "earth_ratio": (1,), "current_sum": (2, 3), "vote": (1, 2, 3)}
_PRINTED_ROWS = 30

Mark = tuple[Event, str, str]


@frozen(kw_only=True)
class Score:
    """The faults of a scheme's duty that it `cleared` and `missed`, and its `false_trips`."""

    cleared: int
    missed: int
    false_trips: int


@frozen(kw_only=True, repr=False)
class Study(relaycore.Result):
    """The number of `events`, and the `scores` of the three schemes and of the `vote`."""

    events: int
    scores: Mapping[str, Score]


def _snapshots(graph: Graph, before: State, simulated: Sequence[tuple[Event, State]]) -> Snapshots:
    events = [event for event, _ in simulated]
    count = len(simulated)
    opened = np.tile(np.isin(np.arange(len(graph.breakers)), events[0].scene.opened), (count, 1))
    units = np.array(
        [[event.unit == n for n in range(len(before.lv_currents))] for event in events], dtype=bool
    )
    return Snapshots(
        State(*(np.broadcast_to(part, (count, *part.shape)) for part in before)),
        State(*map(np.array, zip(*(state for _, state in simulated), strict=True))),
        opened,
        units,
        np.full(count, np.nan),
        np.array([event.rise_time for event in events]),
        np.zeros(count, dtype=bool),
        np.stack([~opened, opened], axis=-1),
    )


def _marks(events: Sequence[Event], trips: Mapping[str, Flags]) -> Iterator[Mark]:
    for scheme, phases in _DUTY.items():
        for event, zones in zip(events, trips[scheme].tolist(), strict=True):
            hit = event.zone is not None and zones[event.zone]
            if (
                event.fed
                and len(event.phases) in phases
                and (event.kind == "line" or scheme == "directional")
            ):
                yield event, scheme, "cleared" if hit else "missed"
            if sum(zones) > hit:
                yield event, scheme, "false_trips"


def _tally(
    marks: Sequence[Mark], group: Callable[[Event], Text | None]
) -> Iterator[tuple[object, ...]]:
    counts = Counter((group(event), scheme, mark) for event, scheme, mark in marks)
    for name in dict.fromkeys(name for name, *_ in counts if name is not None):
        for scheme in _DUTY:
            cleared, missed, false = (
                counts[name, scheme, mark] for mark in ("cleared", "missed", "false_trips")
            )
            if cleared or missed or false:
                yield (
                    name,
                    words.SCHEMES[scheme],
                    cleared,
                    missed,
                    cleared / (cleared + missed) if cleared + missed else None,
                    false,
                )


def _ordinary(event: Event) -> bool:
    return event.scene.condition in ("heavy", "light")


def _add_scores(work: Worksheet, marks: Sequence[Mark]) -> None:
    groups: dict[str, Callable[[Event], Text | None]] = {
        "scores": lambda e: tr("all").keyed("all"),
        "by_condition": lambda e: _CONDITIONS[e.scene.condition],
        "by_resistance": lambda e: (
            tr("{ohms}", ohms=Amount(e.ohms, "ohm")) if e.ohms and _ordinary(e) else None
        ),
        "by_open_breakers": lambda e: (
            tr("{count} open", count=len(e.scene.opened)) if _ordinary(e) else None
        ),
        "by_zone": lambda e: _EVENT_KINDS[e.kind] if _ordinary(e) else None,
    }
    columns = [
        Column(key, label, "%" if key == "cleared_share" else "")
        for key, label in _SCORE_COLUMNS.items()
    ]
    for key, group in groups.items():
        work.table(key, _SCORE_TABLES[key], columns, _tally(marks, group))


def _add_list(work: Worksheet, graph: Graph, marks: Sequence[Mark], key: str, wanted: str) -> None:
    units = {"place": "%", "resistance": "ohm"}
    rows = [
        (
            words.SCHEMES[scheme],
            _CONDITIONS[e.scene.condition],
            tuple(graph.breakers[q] for q in e.scene.opened),
            _EVENT_KINDS[e.kind] if e.zone is None else graph.zones[e.zone],
            e.fault and words.FAULTS[e.fault],
            e.phases,
            e.place,
            e.ohms,
        )
        for e, scheme, mark in marks
        if mark == wanted
    ]
    if rows:
        columns = (
            Column(name, label, units.get(name, "")) for name, label in _EVENT_COLUMNS.items()
        )
        work.table(key, _SCORE_TABLES[key], columns, rows, printed_rows=_PRINTED_ROWS)


def study(case: Case, *, pairs: int = 6, seed: int = 0, progress: Progress | None = None) -> Study:
    """Simulate faults in OpenDSS and score the schemes. Needs the `study` extra.

    Args:
        case: A yard with every line's and unit's impedances.
        pairs: How many pairs of open breakers to draw, beside none and each one alone.
        seed: For that draw, and for the breakers' own small impedances.
        progress: Called with the yard states done and the states in all.
    """
    graph = graph_of(expect(Case, case, "case"))
    work = Worksheet()
    if keys := tuple(lacking(case)):
        raise relaycore.InputError(
            tr("the study needs the network's data; add {keys}", keys=keys), keys[0]
        )
    pairs = FACTOR.between(0, 10_000).read_whole(pairs, "pairs")
    seed = FACTOR.between(0, 2**32).read_whole(seed, "seed")
    limits = work_settings(work, case, graph)
    rng = np.random.default_rng(seed)
    engine = new_engine()
    planned = scenes(case, graph, rng, pairs)
    count = 0
    marks: list[Mark] = []
    for done, scene in enumerate(planned, 1):
        before, simulated = simulate(engine, case, graph, limits, scene, rng)
        trips = decide(case, graph, limits, _snapshots(graph, before, simulated)).trips
        marks += _marks([event for event, _ in simulated], trips)
        count += len(simulated)
        if progress:
            progress(done, len(planned))

    totals = Counter((scheme, mark) for _, scheme, mark in marks)
    scores = {
        s: Score(
            cleared=totals[s, "cleared"],
            missed=totals[s, "missed"],
            false_trips=totals[s, "false_trips"],
        )
        for s in _DUTY
    }
    work.summary.append(
        tr(
            "Events simulated: {count}, in {scenes} states of the yard.",
            count=count,
            scenes=len(planned),
        )
    )
    work.summary += [
        tr(
            '"{scheme}": cleared {cleared}, missed {missed}, false trips {false}.',
            scheme=words.SCHEMES[name],
            cleared=s.cleared,
            missed=s.missed,
            false=s.false_trips,
        )
        for name, s in scores.items()
    ]
    _add_scores(work, marks)
    _add_list(work, graph, marks, "false_trips", "false_trips")
    _add_list(work, graph, marks, "misses", "missed")
    if "false_trips" in work.tables:
        work.note(
            "false_trips",
            tr("Some events trip a healthy zone. See the table of false trips."),
            "warning",
        )
    work.note(
        "study_assumptions",
        tr(
            "The study uses steady phasors and perfect CTs, with no coupling between lines, and "
            "both ends of a faulted line stay closed. A fault is a scheme's duty only if the yard "
            "can feed it. Only the directional scheme covers busbars, so their faults count for it "
            "alone, and the vote never clears one. Pairs of open breakers: up to {pairs}; seed "
            "{seed}.",
            pairs=pairs,
            seed=seed,
        ),
    )
    work.charts["yard"] = diagram(graph, tr("The yard"))
    return Study(
        sheet=CALCULATOR.finish(
            work, case, title=tr("The backup schemes against simulated faults")
        ),
        events=count,
        scores=scores,
    )
