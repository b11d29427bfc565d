"""Why one snapshot tripped what it did."""

from collections.abc import Iterator, Mapping

import numpy as np

import relaycore
from backupcentral import _words as words
from backupcentral._case import CALCULATOR
from backupcentral._evaluation.decisions import Decision, Run
from backupcentral._evaluation.report import add_diagram, note_alarms, trip_sentences
from backupcentral._protection.elements import Elements, either_other
from backupcentral._protection.schemes import VOTERS, Signals, sensitive
from backupcentral._protection.selection import far_end_change, selected_loops
from backupcentral._words import tr
from backupcentral._yard.graph import named
from relaycore import Column, Text, Worksheet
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
    "change_enters": tr("the power of the change flows in"),
    "enters_no_other": tr("it flows into no other zone"),
    "started": tr("above the pickup, or an earth fault above the earth pickup"),
    "difference_above_pickup": tr("the difference is above the pickup"),
    "above_restraint": tr("the difference is above the restraint"),
    "selected": tr("the largest change at the far end"),
    "earth_current": tr("3·I0 and its change are above the pickup"),
    "negative_sequence": tr("negative sequence"),
    "draws_power": tr("the change draws active power"),
}
_STATES = {
    "trips": tr("trips").keyed("trips"),
    "waits": tr("times its delay").keyed("waits"),
    "permits": tr("permits the vote").keyed("permits"),
    "holds": tr("no trip").keyed("holds"),
}
_FOR_BUSBARS_AND_UNITS = ("directional", "power_signs", "differential")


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


def _signal_rows(run: Run, elements: Elements, n: int) -> Iterator[tuple[object, ...]]:
    graph = run.graph
    selected = selected_loops(elements)
    schemes = {name: voter(elements) for name, voter in VOTERS.items()}
    schemes["sensitive"] = sensitive(elements, selected)
    phases = either_other(selected)
    schemes["selection"] = Signals(operates=phases, needs={"selected": phases}, blocks={})
    for zone, name in enumerate(graph.zones):
        for scheme, signals in schemes.items():
            if graph.is_feeder[zone]:
                applies = scheme != "differential" and (
                    scheme != "sensitive" or graph.is_line[zone]
                )
            else:
                applies = scheme in _FOR_BUSBARS_AND_UNITS
            if not applies:
                continue
            needs = _true(signals.needs, zone, elements.size.shape)
            blocks = _true(signals.blocks, zone, elements.size.shape)
            operates = signals.operates[0, zone].any()
            if scheme == "selection":
                state = "permits" if operates else "holds"
            elif run.outcome.trips(scheme)[n, zone]:
                state = "trips"
            else:
                state = "waits" if operates else "holds"
            absent = tuple(_SIGNALS[key].keyed(key) for key, phases in needs.items() if not phases)
            yield (
                name,
                words.SCHEMES[scheme],
                _STATES[state],
                _worded(needs),
                absent,
                _worded(blocks),
            )


def _add_selection(work: Worksheet, run: Run, elements: Elements) -> None:
    far = far_end_change(elements)[0]
    # A loop stands at the place of the phase that it does not hold.
    places = {"AB": 2, "BC": 0, "CA": 1}
    columns = (
        Column("zone", tr("Zone")),
        *(Column(loop.lower(), tr("Loop {loop}", loop=loop), "kV") for loop in places),
    )
    work.table(
        "selection",
        tr("The change of phase voltage at each bay's far end, |ΔV − Z1·ΔI|"),
        columns,
        (
            (
                run.graph.zones[zone],
                *(round(far[zone, place].item(), -1) for place in places.values()),
            )
            for zone in np.flatnonzero(run.graph.is_feeder)
        ),
    )


def explain(run: Run, decision: Decision, n: int) -> relaycore.Result:
    """Every signal of the snapshot at index `n`, and its diagram."""
    work = Worksheet()
    work.summary += trip_sentences(decision)
    snapshot = run.outcome.snapshots.part(slice(n, n + 1))
    elements = Elements(run.case, run.graph, run.limits, snapshot)
    work.table(
        "signals",
        tr("The signals, with the phases in which each is true"),
        (Column(key, label) for key, label in _SIGNAL_COLUMNS.items()),
        _signal_rows(run, elements, n),
    )
    _add_selection(work, run, elements)
    if elements.open_phase.any():
        work.note(
            "open_phase",
            tr("Some bay has exactly two live phases, so the open-phase pickup applies."),
        )
    note_alarms(work, [decision])
    work.note("reconstruction", words.RECONSTRUCTION)
    add_diagram(work, run, decision, n)
    title = tr("Snapshot {number}: why the backup did what it did", number=n + 1)
    return relaycore.Result(sheet=CALCULATOR.finish(work, run.case, title=title))
