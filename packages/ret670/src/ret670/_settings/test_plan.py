"""A commissioning plan: the currents to inject just below and above each section."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from attrs import frozen

import relaycore
from relaycore import POSITIVE, SIDES, Amount, Column, Series, Worksheet, quantity_like
from relaycore.kinds import PERCENT
from relaycore.typing import Array, Phasors, Quantity, QuantityLike, Side
from ret670 import _words as words
from ret670._calculate import work_out
from ret670._case import CALCULATOR, Case
from ret670._relay.model import PHASES, matrices
from ret670._relay.values import Settings, Values, put_settings, typed
from ret670._relay.wiring import relay_ratio
from ret670._settings.charts import characteristic
from ret670._words import tr

_WORDS = {
    "section1": tr("section 1").keyed("section1"),
    "section2": tr("section 2").keyed("section2"),
    "section3": tr("section 3").keyed("section3"),
    "unrestrained": tr("unrestrained").keyed("unrestrained"),
    "three_phase": tr("three-phase").keyed("three_phase"),
    "single_phase": tr("single-phase").keyed("single_phase"),
}

Outcome = Literal["no_trip", "restrained", "unrestrained"]
Section = Literal["section1", "section2", "section3", "unrestrained"]
Kind = Literal["three_phase", "single_phase"]

_SINGLE_PHASE = ((1, 0, 0), (1, -0.5, -0.5), (1, 0, -1), (1, -1, 0))


@frozen(kw_only=True, eq=False)
class Injection:
    """One test.

    Attributes:
        section: The part of the characteristic that it tests.
        kind: Three-phase or single-phase.
        currents: For every side, three secondary phasors into the relay.
        outcome: The highest stage that should operate.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> sorted(ret670.plan_tests(case).injections[0].currents)
        ['hv', 'lv']
    """

    section: Section
    kind: Kind
    currents: Mapping[Side, Quantity]
    outcome: Outcome


@frozen(kw_only=True, repr=False)
class Plan(relaycore.Result):
    """A commissioning plan for `settings`.

    Attributes:
        settings: The settings that it tests.
        injections: The tests, in the order of the report.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> ret670.plan_tests(case).settings == ret670.calculate(case).settings
        True
    """

    settings: Settings
    injections: tuple[Injection, ...]


class _Point(NamedTuple):
    section: Section
    bias: float
    differential: float
    outcome: Outcome


def _points(values: Values, margin: float) -> Iterator[_Point]:
    """Two points a section. Their outcomes come from the characteristic, not from the model."""
    first = values.end_section1
    second = values.end_section2
    biases: dict[Section, float] = {
        "section1": (min(values.id_min, first) + first) / 2,
        "section2": (first + second) / 2,
        "section3": 1.5 * second,
    }
    for factor in (1 - margin, 1 + margin):
        pairs = {s: (bias, factor * float(values.threshold(bias))) for s, bias in biases.items()}
        pairs["unrestrained"] = (factor * values.id_unre, factor * values.id_unre)
        for section, (bias, differential) in pairs.items():
            # Two sides in phase give twice the bias, and no currents give more.
            if differential <= 2 * bias:
                restrained: Outcome = (
                    "restrained" if differential > values.threshold(bias) else "no_trip"
                )
                yield _Point(
                    section,
                    bias,
                    differential,
                    "unrestrained" if differential > values.id_unre else restrained,
                )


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


def _injections(
    case: Case, values: Values, margin: float
) -> Iterator[tuple[_Point, Kind, dict[Side, Phasors]]]:
    transformer = case.transformer
    turns = matrices(values)
    sides = list(transformer.measured)
    scales = values.scales
    amperes = [
        1 / (scale * relay_ratio(transformer, values.ct_turns, side))
        for side, scale in zip(sides, scales, strict=True)
    ]
    points = sorted(_points(values, margin), key=lambda point: point.section)
    kinds: tuple[Kind, ...] = ("three_phase", "single_phase")
    for other, kind in product(range(1, len(sides)), kinds):
        pair = [turns[0], turns[other]]
        hv, far = (
            [turn.T @ POSITIVE for turn in pair] if kind == "three_phase" else _single_phase(pair)
        )
        # Angles are counted from the first HV phase that carries current.
        first = hv[np.flatnonzero(hv)[0]]
        hv = hv * abs(first) / first
        far = far * abs(first) / first
        for point in points:
            currents = {side: np.zeros(3, dtype=complex) for side in sides}
            currents["hv"] = hv * point.bias * amperes[0]
            currents[sides[other]] = far * (point.differential - point.bias) * amperes[other]
            yield point, kind, currents


def _polar(currents: Mapping[Side, Phasors]) -> Iterator[float | None]:
    for phasor in np.concatenate(list(currents.values())).tolist():
        size = round(abs(phasor), 4)
        yield from (size, round(float(np.angle(phasor, deg=True)), 2) % 360 if size else None)


def plan_tests(case: Case, *, margin: QuantityLike = "5 %") -> Plan:
    """Plan the injections for a case's settings, `margin` below and above the characteristic."""
    share = PERCENT.between(0.001, 0.5).read_one(margin, "margin")
    proof, values, *_ = work_out(case)
    work = Worksheet()
    transformer = case.transformer
    work.checks = proof.checks
    work.notes = proof.notes
    work.unused = proof.unused
    work.scope = proof.scope
    put_settings(work, values)
    tests = list(_injections(case, values, share))
    columns = [
        Column("test", tr("Test")),
        Column("section", tr("Section")),
        Column("kind", tr("Injection")),
        Column("bias", tr("Bias"), "pu"),
        Column("differential", tr("Differential"), "pu"),
        Column("outcome", tr("Expected")),
    ]
    for side, phase in product(transformer.measured, PHASES):
        name = tr("{side} {phase}", side=SIDES[side], phase=phase)
        key = f"{side}_{phase.lower()}"
        columns += [Column(f"current_{key}", name, "A"), Column(f"angle_{key}", name, "deg")]
    rows = [
        (
            n,
            _WORDS[p.section],
            _WORDS[kind],
            p.bias,
            p.differential,
            words.OUTCOMES[p.outcome],
            *_polar(currents),
        )
        for n, (p, kind, currents) in enumerate(tests, 1)
    ]
    work.table(
        "test_plan",
        tr("Tests, with the secondary currents and angles to inject"),
        columns,
        rows,
        breaks=range(6, len(columns), 6),
    )
    peak = max(float(np.abs(c).max()) for *_, currents in tests for c in currents.values())
    work.summary.append(
        tr(
            "Tests: {count}, at {margin} below and above the characteristic. The largest current "
            "is {peak}.",
            count=len(tests),
            margin=Amount(share, "%"),
            peak=Amount(peak, "A", 4),
        )
    )
    work.note(
        "how_to_inject",
        tr(
            "Currents are rms, positive towards the transformer; a larger angle leads. Two equal "
            "currents 180° apart can come from one source looped through both phases. Keep large "
            "currents brief. Switch off the negative-sequence and open-CT functions for the test, "
            "as the model has neither. Just below IdUnre the restrained stage still trips, so "
            "watch the two outputs apart."
        ),
    )
    points = [point for point, *_ in tests]
    marks = [
        Series([p.bias for p in group], [p.differential for p in group], label, "crosses")
        for outcome, label in words.OUTCOMES.items()
        if (group := [p for p in points if p.outcome == outcome])
    ]
    size = 1.1 * max(max(point.bias, point.differential) for point in points)
    work.charts["test_points"] = characteristic(
        values, tr("The test points on the characteristic"), marks, size, size
    )
    injections = tuple(
        Injection(
            section=point.section,
            kind=kind,
            currents={
                s: quantity_like(transformer.rated_power, c, "A") for s, c in currents.items()
            },
            outcome=point.outcome,
        )
        for point, kind, currents in tests
    )
    return Plan(
        sheet=CALCULATOR.finish(work, case, title=tr("RET670 commissioning test plan")),
        settings=typed(values, transformer),
        injections=injections,
    )
