"""Points just below and above each section of the characteristic, from two windings."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple, get_args

import numpy as np

from relaycore import POSITIVE, SIDES, Column, Series, Worksheet
from relaycore.typing import Array, Phasors, Side
from ret670 import _words as words
from ret670._plan.bench import WORDS, Bench, Kind, Section, Test, phase_columns, polar
from ret670._relay.model import matrices
from ret670._relay.values import Values
from ret670._settings.charts import characteristic
from ret670._words import tr

_SINGLE_PHASE = ((1, 0, 0), (1, -0.5, -0.5), (1, 0, -1), (1, -1, 0))
_TRIES = 6

# The secondary currents of one per unit, in HV and in one other winding, that compensate alike.
Pair = dict[Side, Phasors]


class _Point(NamedTuple):
    bias: float
    differential: float
    test: Test


def _single_phase(turns: list[Array]) -> list[Phasors]:
    """For two windings, currents in as few phases as can be that compensate to the same pattern."""
    plans = []
    for pattern in np.array(_SINGLE_PHASE, dtype=float):
        currents = [turn.T @ pattern for turn in turns]
        if all(
            np.allclose(turn @ current, pattern)
            for turn, current in zip(turns, currents, strict=True)
        ):
            # Where the relay drops the zero sequence, we may add any that empties a phase.
            blind = [np.allclose(turn.sum(axis=1), 0) for turn in turns]
            plans.append(
                [
                    (c - np.median(c) * free).round(12)
                    for c, free in zip(currents, blind, strict=True)
                ]
            )
    return [c.astype(complex) for c in min(plans, key=lambda plan: np.count_nonzero(plan))]


def _pair(bench: Bench, other: Side, kind: Kind) -> Pair:
    every = matrices(bench.values)
    turns = [every[0], every[bench.sides.index(other)]]
    hv, far = (
        [turn.T @ POSITIVE for turn in turns] if kind == "three_phase" else _single_phase(turns)
    )
    # Angles are counted from the first HV phase that carries current.
    first = hv[np.flatnonzero(hv)[0]]
    back = abs(first) / first
    return {"hv": hv * back * bench.amperes("hv"), other: far * back * bench.amperes(other)}


def _biases(values: Values, section: Section) -> Array:
    """Where to test a section: the best place first, and then lower, but clear of its knee."""
    first = values.end_section1
    second = values.end_section2
    if section == "section1":
        least = min(values.id_min, first)
        return np.linspace((least + first) / 2, least, _TRIES)
    if section == "section2":
        return np.linspace((first + second) / 2, first + (second - first) / 4, _TRIES)
    return np.linspace(1.5 * second, 1.2 * second, _TRIES)


def _arrangements(bench: Bench, section: Section, kind: Kind, pair: Pair) -> Iterator[list[_Point]]:
    """Ways to test a section below and above, from the plainest to the least current."""
    values = bench.values
    factors = (1 - bench.margin, 1 + bench.margin)

    def point(leader: Side, bias: float, differential: float) -> _Point:
        sizes = {side: bias if side == leader else differential - bias for side in pair}
        currents = bench.currents({side: pair[side] * size for side, size in sizes.items()})
        outcome = bench.outcome(bias=bias, differential=differential)
        return _Point(bias, differential, Test(section, kind, currents, outcome))

    if section == "unrestrained":
        # Two windings in phase can share the current, so that both sources give the same.
        costs = {side: float(np.abs(phases).max()) for side, phases in pair.items()}
        cheaper = min(costs, key=lambda side: costs[side])
        shared = max(costs.values()) / sum(costs.values())
        ways: list[tuple[Side, float]] = [("hv", 1.0), (cheaper, 1.0), (cheaper, shared)]
        for leader, share in ways:
            levels = [factor * values.id_unre for factor in factors]
            yield [point(leader, share * level, level) for level in levels]
        return
    for bias, leader in product(_biases(values, section).tolist(), pair):
        levels = [factor * float(values.threshold(bias)) for factor in factors]
        # Two sides in phase give twice the bias, and no currents give more.
        if points := [point(leader, bias, level) for level in levels if level <= 2 * bias]:
            yield points


def _points(bench: Bench) -> Iterator[_Point]:
    def peak(points: list[_Point]) -> float:
        return max(point.test.peak for point in points)

    for other, kind, section in product(bench.sides[1:], get_args(Kind), get_args(Section)):
        ways = list(_arrangements(bench, section, kind, _pair(bench, other, kind)))
        if not ways:
            continue
        best = next((way for way in ways if peak(way) <= bench.limit), min(ways, key=peak))
        name = tr(
            "{section}, {kind}, with {side}",
            section=WORDS[section],
            kind=WORDS[kind],
            side=SIDES[other],
        )
        if bench.can_drive((point.test for point in best), name):
            yield from best


def plan_characteristic(work: Worksheet, bench: Bench) -> list[Test]:
    """Tabulate and draw the points between HV and each other winding."""
    points = list(_points(bench))
    columns = [
        Column("test", tr("Test")),
        Column("section", tr("Section")),
        Column("kind", tr("Injection")),
        Column("bias", tr("Bias"), "pu"),
        Column("differential", tr("Differential"), "pu"),
        Column("outcome", tr("Expected")),
        *phase_columns(bench.sides),
    ]
    rows = [
        (
            number,
            WORDS[test.section],
            WORDS[test.kind],
            bias,
            differential,
            words.OUTCOMES[test.outcome],
            *polar(np.concatenate(list(test.currents.values()))),
        )
        for number, (bias, differential, test) in enumerate(points, 1)
    ]
    work.table(
        "test_plan",
        tr("Tests, with the secondary currents and angles to inject"),
        columns,
        rows,
        breaks=range(6, len(columns), 6),
    )
    marks = [
        Series([p.bias for p in group], [p.differential for p in group], label, "crosses")
        for outcome, label in words.OUTCOMES.items()
        if (group := [p for p in points if p.test.outcome == outcome])
    ]
    size = 1.1 * max((max(point.bias, point.differential) for point in points), default=1.0)
    work.charts["test_points"] = characteristic(
        bench.values, tr("The test points on the characteristic"), marks, size, size
    )
    return [point.test for point in points]
