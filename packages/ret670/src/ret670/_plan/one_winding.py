"""Tests from one winding alone: its pickup, and harmonic blocking."""

from itertools import product

import numpy as np

from relaycore import POSITIVE, SIDES, Column, Worksheet
from relaycore.typing import Array, Phasors, Side
from ret670 import _words as words
from ret670._plan.bench import Bench, Kind, Test
from ret670._relay.model import PHASES, matrices
from ret670._relay.values import Values
from ret670._words import tr

_PATTERNS = {"ABC": POSITIVE, **dict(zip(PHASES, np.eye(3, dtype=complex), strict=True))}
# ABB tests a setting of 15 % with about 20 %.
_HARMONIC_MARGIN = 1 / 3


def _pickup(values: Values) -> float:
    """The least current that trips from one winding, where it is its own bias."""
    knees = np.array([0, values.end_section1, values.end_section2, values.id_unre])
    knees = np.minimum(knees, values.id_unre)
    excess = knees - values.threshold(knees)
    return float(np.interp(0, excess, knees)) if excess[-1] > 0 else values.id_unre


def _seen(bench: Bench, side: Side, pattern: Phasors) -> Array:
    """The differential current of each phase, in per unit, for one ampere of a pattern."""
    matrix = matrices(bench.values)[bench.sides.index(side)]
    return np.asarray(np.abs(matrix @ pattern) / bench.amperes(side))


def _test(bench: Bench, side: Side, phases: str, level: float) -> Test:
    pattern = _PATTERNS[phases]
    kind: Kind = "three_phase" if len(phases) == 3 else "single_phase"
    currents = bench.currents({side: pattern * level / _seen(bench, side, pattern).max()})
    return Test("section1", kind, currents, bench.outcome(bias=level, differential=level))


def plan_pickups(work: Worksheet, bench: Bench) -> list[Test]:
    """Tabulate the pickup of each winding, three-phase and from each phase to neutral."""
    pickup = _pickup(bench.values)
    tests = []
    rows = []
    for side, phases in product(bench.sides, _PATTERNS):
        below = _test(bench, side, phases, pickup * (1 - bench.margin))
        above = _test(bench, side, phases, pickup * (1 + bench.margin))
        name = tr("pickup from {side} {phases}", side=SIDES[side], phases=phases)
        if not bench.can_drive((below, above), name):
            continue
        seen = _seen(bench, side, _PATTERNS[phases])
        starting = tuple(
            p for p, own in zip(PHASES, seen, strict=True) if own * above.peak > pickup
        )
        currents = (below.peak, pickup / float(seen.max()), above.peak)
        rows.append((SIDES[side], phases, *(round(current, 4) for current in currents), starting))
        tests += [below, above]
    columns = (
        Column("side", tr("Winding")),
        Column("phases", tr("Inject in")),
        Column("below", tr("No trip at"), "A"),
        Column("pickup", tr("Pickup"), "A"),
        Column("above", tr("Trips at"), "A"),
        Column("starting", tr("Phases that trip")),
    )
    work.table(
        "pickup_tests",
        tr("Pickup from each winding alone, in secondary amperes"),
        columns,
        rows,
        lead=2,
    )
    return tests


def plan_harmonics(work: Worksheet, bench: Bench) -> list[Test]:
    """Tabulate a blocked and an unblocked test of each harmonic, in phase A of HV."""
    values = bench.values
    pickup = _pickup(values)
    if pickup >= values.id_unre:
        return []
    plain = _test(bench, "hv", "A", min(2 * pickup, (pickup + values.id_unre) / 2))
    tests = []
    rows = []
    for order, setting in ((2, values.second_harmonic), (5, values.fifth_harmonic)):
        shares = (setting * (1 + _HARMONIC_MARGIN), setting * (1 - _HARMONIC_MARGIN))
        held, free = (
            plain._replace(second=share) if order == 2 else plain._replace(fifth=share)
            for share in shares
        )
        held = held._replace(outcome="no_trip")
        if not bench.can_drive((held, free), tr("harmonic {order}", order=order)):
            continue
        for test, share in zip((held, free), shares, strict=True):
            currents = (round(plain.peak, 4), round(plain.peak * share, 4))
            rows.append((order, *currents, share, words.OUTCOMES[test.outcome]))
            tests.append(test)
    columns = (
        Column("order", tr("Harmonic")),
        Column("fundamental", tr("Fundamental"), "A"),
        Column("harmonic", tr("Harmonic current"), "A"),
        Column("share", tr("Share"), "%"),
        Column("outcome", tr("Expected")),
    )
    work.table("harmonic_tests", tr("Harmonic blocking, from HV phase A to neutral"), columns, rows)
    if values.switch_on_to_fault:
        work.note(
            "sotf_trips_harmonic_test",
            tr(
                "SOTFMode is On, and the relay then trips on a plain injection of second harmonic, "
                "which has not the shape of an inrush. Set it to Off for the harmonic tests, and "
                "restore it afterwards."
            ),
            "warning",
        )
    return tests
