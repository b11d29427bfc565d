"""Trip decisions for snapshots, and the reasons for any one of them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from attrs import field, frozen

import relaycore
from backupcentral import _words as words
from backupcentral._case import CALCULATOR, Case
from backupcentral._protection.decide import Outcome, decide, is_timed
from backupcentral._protection.elements import Elements
from backupcentral._protection.schemes import SCHEMES, Signals
from backupcentral._protection.settings import Thresholds, work_settings
from backupcentral._protection.supervision import BY_BREAKER
from backupcentral._words import tr
from backupcentral._yard.diagram import diagram
from backupcentral._yard.graph import Graph, graph_of, named
from backupcentral._yard.snapshots import Snapshots, Source, load_snapshots
from relaycore import Column, Text, Worksheet, excerpt, expect
from relaycore.typing import Flags

_SIGNAL_COLUMNS = {
    "zone": tr("Zone"),
    "scheme": tr("Protection"),
    "state": tr("State"),
    "true": tr("Conditions that hold"),
    "false": tr("Conditions that do not"),
    "blocked_by": tr("Blocked by"),
}
_SIGNALS = {
    "inward": tr("power flows in"),
    "above_pickup": tr("above the pickup"),
    "earth_fault_elsewhere": tr("an earth fault elsewhere"),
    "power_swing": tr("a power swing"),
    "unit_fault": tr("a fault behind a unit's transformer"),
    "voltage_lost": tr("loss of voltage"),
    "fault_outside_busbar": tr("a fault outside the busbar"),
    "earth_pattern": tr("a unit shows 1 : 0 : 1"),
    "changed_most": tr("the largest change"),
    "above_earth_pickup": tr("change above the pickup"),
    "open_pole": tr("an open pole"),
    "balanced": tr("balanced currents"),
    "busbar_fault": tr("a busbar fault"),
    "carries_the_sum": tr("carries the others' sum"),
    "distinct": tr("clearly the largest"),
    "two_phases": tr("in two phases or more"),
    "inside_mho": tr("the loop opposite is within reach"),
    "above_load": tr("above the load"),
    "earth_fault_ahead": tr("an earth fault ahead"),
    "above_zero_sequence_pickup": tr("3·I0 above the pickup"),
}
_STATES = {
    "trips": tr("trips").keyed("trips"),
    "waits": tr("times its delay").keyed("waits"),
    "holds": tr("no trip").keyed("holds"),
}
_ALARMS = {
    "position_relays": tr("the position relays of {item} agree"),
    "open_but_carrying": tr("{item} is open but carries current"),
    "current_circuit": tr("the currents round {item} do not add up"),
    "voltage_circuit": tr("the voltage of {item} is lost"),
}

_TRIPPING = (*words.CENTRALISED, "vote")


@frozen(kw_only=True)
class Trip:
    """The `lines` and `busbars` that one scheme trips, and the closed `breakers` round them."""

    lines: tuple[str, ...]
    busbars: tuple[str, ...]
    breakers: tuple[str, ...]


@frozen(kw_only=True)
class Decision:
    """One snapshot's trips by scheme, and its alarms as (kind, breaker or zone)."""

    directional: Trip
    earth_ratio: Trip
    current_sum: Trip
    vote: Trip
    alarms: tuple[tuple[str, str], ...]


class _Run(NamedTuple):
    case: Case
    graph: Graph
    limits: Thresholds
    snapshots: Snapshots
    outcome: Outcome


@frozen(kw_only=True, repr=False)
class Evaluation(relaycore.Result):
    """The `decisions`, one for each snapshot."""

    decisions: tuple[Decision, ...]
    _run: _Run = field(eq=False)

    def explain(self, number: int) -> relaycore.Result:
        """Why one snapshot, counted from 1, tripped what it did: every signal, and a diagram."""
        if isinstance(number, bool) or number not in range(1, len(self.decisions) + 1):
            raise relaycore.InputError(
                tr(
                    "there is no snapshot {got}; give a number from 1 to {count}",
                    got=excerpt(number),
                    count=len(self.decisions),
                ),
                "number",
            )
        work = Worksheet()
        run = self._run
        n = int(number) - 1
        decision = self.decisions[n]
        for scheme in _TRIPPING:
            trip: Trip = getattr(decision, scheme)
            text = (
                tr('"{scheme}" trips {zones} by {breakers}.')
                if trip.breakers
                else tr('"{scheme}" trips nothing.')
            )
            work.summary.append(
                text(
                    scheme=words.SCHEMES[scheme],
                    zones=trip.lines + trip.busbars,
                    breakers=trip.breakers,
                )
            )
        columns = (Column(key, label) for key, label in _SIGNAL_COLUMNS.items())
        elements = Elements(run.case, run.graph, run.limits, run.snapshots.part(slice(n, n + 1)))
        work.table(
            "signals",
            tr("The signals, with the phases in which each is true"),
            columns,
            _signal_rows(run, elements, n),
        )
        if elements.open_phase.any():
            work.note(
                "open_phase",
                tr("Some bay has exactly two live phases, so the open-phase pickup applies."),
            )
        _note_alarms(work, [decision])
        work.note("reconstruction", words.RECONSTRUCTION)
        _add_diagram(work, run, decision, n)
        return relaycore.Result(
            sheet=CALCULATOR.finish(
                work,
                run.case,
                title=tr("Snapshot {number}: why the backup did what it did", number=n + 1),
            )
        )


def _true(signals: Mapping[str, Flags], zone: int, shape: tuple[int, ...]) -> dict[str, str]:
    """Each signal's phases that are true."""
    return {
        key: "".join(named("ABC", np.broadcast_to(flags, shape)[0, zone]))
        for key, flags in signals.items()
    }


def _worded(phases: Mapping[str, str]) -> tuple[Text, ...]:
    return tuple(
        tr("{signal} ({phases})", signal=_SIGNALS[key], phases=p).keyed(f"{key}:{p}")
        for key, p in phases.items()
        if p
    )


def _signal_rows(run: _Run, elements: Elements, n: int) -> Iterator[tuple[object, ...]]:
    schemes: dict[str, Signals] = {name: scheme(elements) for name, scheme in SCHEMES.items()}
    for zone, name in enumerate(run.graph.zones):
        for scheme, signals in schemes.items():
            if not (
                run.graph.is_line[zone] or (run.graph.is_busbar[zone] and scheme == "directional")
            ):
                continue
            needs, blocks = (_true(part, zone, elements.size.shape) for part in signals[1:])
            state = "waits" if signals.operates[0, zone].any() else "holds"
            if run.outcome.trips[scheme][n, zone]:
                state = "trips"
            absent = tuple(_SIGNALS[key].keyed(key) for key, phases in needs.items() if not phases)
            yield (
                name,
                words.SCHEMES[scheme],
                _STATES[state],
                _worded(needs),
                absent,
                _worded(blocks),
            )


def _decisions(run: _Run) -> Iterator[Decision]:
    graph = run.graph
    (trips, alarms) = run.outcome
    lists = {
        scheme: [
            flags.tolist()
            for flags in (
                zones & graph.is_line,
                zones & graph.is_busbar,
                graph.to_trip(zones, run.snapshots.opened),
            )
        ]
        for scheme, zones in trips.items()
    }
    raised: dict[int, list[tuple[str, str]]] = {}
    for kind, flags in alarms.items():
        for n, item in np.argwhere(flags).tolist():
            raised.setdefault(n, []).append(
                (kind, (graph.breakers if kind in BY_BREAKER else graph.zones)[item])
            )
    for n in range(len(run.snapshots.time)):
        found = {
            scheme: Trip(
                lines=named(graph.zones, lines[n]),
                busbars=named(graph.zones, busbars[n]),
                breakers=named(graph.breakers, breakers[n]),
            )
            for scheme, (lines, busbars, breakers) in lists.items()
            if scheme in _TRIPPING
        }
        yield Decision(**found, alarms=tuple(raised.get(n, ())))


def _alarm(kind: str, item: str) -> Text:
    return _ALARMS[kind](item=item).keyed(f"{kind}:{item}")


def _note_alarms(work: Worksheet, decisions: list[Decision]) -> None:
    if distinct := dict.fromkeys(alarm for decision in decisions for alarm in decision.alarms):
        work.note(
            "supervision_alarms",
            tr(
                "Supervision finds that {alarms}. Decisions that rest on those signals may be "
                "wrong.",
                alarms=tuple(_alarm(*alarm) for alarm in distinct),
            ),
            "warning",
        )


def _add_diagram(work: Worksheet, run: _Run, decision: Decision, n: int) -> None:
    tripped = {breaker for scheme in _TRIPPING for breaker in getattr(decision, scheme).breakers}
    opened = named(run.graph.breakers, run.snapshots.opened[n])
    work.charts["yard"] = diagram(
        run.graph,
        tr("Snapshot {number}: the breakers that any scheme trips", number=n + 1),
        opened=opened,
        tripped=tripped,
    )


def _add_table(work: Worksheet, run: _Run, decisions: list[Decision]) -> None:
    columns = (
        Column("snapshot", tr("Snapshot")),
        Column("time", tr("Time"), "s", shown=is_timed(run.snapshots)),
        *(Column(scheme, words.SCHEMES[scheme]) for scheme in _TRIPPING),
        Column("busbars", tr("Busbars"), shown=bool(run.graph.is_busbar.any())),
        Column("breakers", tr("Breakers, by any scheme")),
        *(
            Column(
                f"{scheme}_breakers",
                tr("Breakers, {scheme}", scheme=words.SCHEMES[scheme]),
                shown=False,
            )
            for scheme in _TRIPPING
        ),
        Column("alarms", tr("Alarms"), shown=any(decision.alarms for decision in decisions)),
    )
    rows = []
    for n, (decision, time) in enumerate(
        zip(decisions, run.snapshots.time.tolist(), strict=True), 1
    ):
        trips: list[Trip] = [getattr(decision, scheme) for scheme in _TRIPPING]
        breakers = tuple(
            name for name in run.graph.breakers if any(name in trip.breakers for trip in trips)
        )
        alarms = tuple(_alarm(*alarm) for alarm in decision.alarms)
        when = None if np.isnan(time) else time
        rows.append(
            (
                n,
                when,
                *(t.lines for t in trips),
                decision.directional.busbars,
                breakers,
                *(t.breakers for t in trips),
                alarms,
            )
        )
    work.table(
        "decisions", tr("The lines that each scheme trips"), columns, rows, printed_rows=1000
    )


def evaluate(case: Case, snapshots: Source) -> Evaluation:
    """The lines and breakers that trip, for a JSON Lines file or for mappings of the same form."""
    graph = graph_of(expect(Case, case, "case"))
    work = Worksheet()
    limits = work_settings(work, case, graph)
    loaded = load_snapshots(snapshots, graph)
    run = _Run(case, graph, limits, loaded, decide(case, graph, limits, loaded))
    decisions = list(_decisions(run))
    _add_table(work, run, decisions)
    _note_alarms(work, decisions)
    tripping = np.any([run.outcome.trips[scheme].any(axis=1) for scheme in _TRIPPING], axis=0)
    work.summary.append(
        tr(
            "Snapshots: {count}. With a trip: {tripping}.",
            count=len(decisions),
            tripping=int(tripping.sum()),
        )
    )
    work.note(
        "timing",
        tr("The snapshots have times, so each scheme trips only once it has run out its delay.")
        if is_timed(loaded)
        else tr(
            "The snapshots have no times, so each is taken as an event of its own that outlasts "
            "every delay."
        ),
    )
    first = int(tripping.argmax())
    _add_diagram(work, run, decisions[first], first)
    return Evaluation(
        sheet=CALCULATOR.finish(work, case, title=tr("Trip decisions of the centralised backup")),
        decisions=tuple(decisions),
        run=run,
    )
