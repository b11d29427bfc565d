"""The schemes scored against simulated faults."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from attrs import frozen

import relaycore
from backupcentral import _messages as msg
from backupcentral._calculate import finish
from backupcentral._case import Case
from backupcentral._decide import decide
from backupcentral._diagram import diagram
from backupcentral._events import Event, scenes, simulate
from backupcentral._graph import Graph, graph_of
from backupcentral._network import lacking
from backupcentral._settings import work_settings
from backupcentral._simulator import new_engine
from backupcentral._snapshots import Snapshots, State
from relaycore._kit import (
    Amount,
    Column,
    Flags,
    Progress,
    Text,
    Worksheet,
    expect,
    read_whole,
    whole,
)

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
    events, count = [event for event, _ in simulated], len(simulated)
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
                    msg.SCHEMES[scheme],
                    cleared,
                    missed,
                    cleared / (cleared + missed) if cleared + missed else None,
                    false,
                )


def _ordinary(event: Event) -> bool:
    return event.scene.condition in ("heavy", "light")


def _add_scores(work: Worksheet, marks: Sequence[Mark]) -> None:
    groups: dict[str, Callable[[Event], Text | None]] = {
        "scores": lambda e: msg.ALL_EVENTS,
        "by_condition": lambda e: msg.CONDITIONS[e.scene.condition],
        "by_resistance": lambda e: (
            msg.OHMS(ohms=Amount(e.ohms, "ohm")) if e.ohms and _ordinary(e) else None
        ),
        "by_open_breakers": lambda e: (
            msg.OPEN_COUNT(count=len(e.scene.opened)) if _ordinary(e) else None
        ),
        "by_zone": lambda e: msg.EVENT_KINDS[e.kind] if _ordinary(e) else None,
    }
    columns = [
        Column(key, label, "%" if key == "cleared_share" else "")
        for key, label in msg.SCORE_COLUMNS.items()
    ]
    for key, group in groups.items():
        work.table(key, msg.SCORE_TABLES[key], columns, _tally(marks, group))


def _add_list(work: Worksheet, graph: Graph, marks: Sequence[Mark], key: str, wanted: str) -> None:
    units = {"place": "%", "resistance": "ohm"}
    rows = [
        (
            msg.SCHEMES[scheme],
            msg.CONDITIONS[e.scene.condition],
            tuple(graph.breakers[q] for q in e.scene.opened),
            msg.EVENT_KINDS[e.kind] if e.zone is None else graph.zones[e.zone],
            e.fault and msg.FAULTS[e.fault],
            e.phases,
            e.place,
            e.ohms,
        )
        for e, scheme, mark in marks
        if mark == wanted
    ]
    if rows:
        columns = (
            Column(name, label, units.get(name, "")) for name, label in msg.EVENT_COLUMNS.items()
        )
        work.table(key, msg.SCORE_TABLES[key], columns, rows, printed_rows=_PRINTED_ROWS)


def study(case: Case, *, pairs: int = 6, seed: int = 0, progress: Progress | None = None) -> Study:
    """Simulate faults in OpenDSS and score the schemes. Needs the `study` extra.

    Args:
        case: A yard with every line's and unit's impedances.
        pairs: How many pairs of open breakers to draw, beside none and each one alone.
        seed: For that draw, and for the breakers' own small impedances.
        progress: Called with the yard states done and the states in all.
    """
    graph, work = graph_of(expect(Case, case, "case")), Worksheet()
    if keys := tuple(lacking(case)):
        raise relaycore.InputError(msg.STUDY_NEEDS(keys=keys), keys[0])
    pairs, seed = (
        read_whole(whole(0, 10_000), pairs, "pairs"),
        read_whole(whole(0, 2**32), seed, "seed"),
    )
    limits, rng, engine = (
        work_settings(work, case, graph),
        np.random.default_rng(seed),
        new_engine(),
    )
    planned, count = scenes(case, graph, rng, pairs), 0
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
    work.summary.append(msg.STUDIED(count=count, scenes=len(planned)))
    work.summary += [
        msg.SCORED(
            scheme=msg.SCHEMES[name], cleared=s.cleared, missed=s.missed, false=s.false_trips
        )
        for name, s in scores.items()
    ]
    _add_scores(work, marks)
    _add_list(work, graph, marks, "false_trips", "false_trips")
    _add_list(work, graph, marks, "misses", "missed")
    if "false_trips" in work.tables:
        work.note("false_trips", msg.FALSE_TRIPS_FOUND, "warning")
    work.note("study_assumptions", msg.STUDY_ASSUMPTIONS(pairs=pairs, seed=seed))
    work.charts["yard"] = diagram(graph, msg.DIAGRAM)
    return Study(sheet=finish(work, msg.STUDY_TITLE, case), events=count, scores=scores)
