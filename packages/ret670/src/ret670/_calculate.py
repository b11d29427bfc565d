"""The whole job: choose the settings or take the installed ones, and check them."""

from typing import NamedTuple

from attrs import frozen

import relaycore
from oltcmodel import Proof, Sweep
from relaycore import Amount, Worksheet, expect
from ret670 import _words as words
from ret670._case import CALCULATOR, REPLAY_COEFFICIENTS, Case
from ret670._relay.values import Settings, Values, as_installed, listed, put_settings, typed
from ret670._settings.charts import proof_charts
from ret670._settings.checks import (
    check_ct,
    check_inrush_blocking,
    check_sensitivity,
    check_settings,
    cts_without_data,
)
from ret670._settings.choice import choose, work_currents, work_equalisation
from ret670._settings.raising import raise_for_proof
from ret670._settings.stability import Errors, Points, check_stability, operating_points
from ret670._words import tr


@frozen(kw_only=True, repr=False)
class Result(relaycore.Result):
    """Settings and their checks.

    Attributes:
        settings: Those that were checked: the installed ones if the case has them.
        recommended: Those that we would choose. None for an audit with no fault currents.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> result = ret670.calculate(case)
        >>> result.ok, result.settings is result.recommended
        (True, True)
    """

    settings: Settings
    recommended: Settings | None


class Outcome(NamedTuple):
    """A calculation before its sheet is finished. `values` were checked; `chosen` are ours."""

    work: Worksheet
    values: Values
    chosen: Values | None
    proof: Proof
    points: Points | None
    internal: list[tuple[float, float]]


def _compare(work: Worksheet, installed: Values, chosen: Values) -> None:
    theirs = listed(installed)
    ours = listed(chosen)
    rows = []
    for name, row in theirs.items():
        pair = (row.value, ours[name].value)
        rows.append((name, *(Amount(v, row.unit) if isinstance(v, float) else v for v in pair)))
    work.audit(rows)
    below = [
        name
        for name in ("IdMin", "SlopeSection2", "IdUnre")
        if theirs[name][1] < ours[name][1] - 1e-9
    ]
    if below:
        work.note(
            "installed_below_recommended",
            tr(
                "Installed below what the method needs against transient unbalance: {names}. The "
                "stability check covers steady-state errors only.",
                names=tuple(below),
            ),
            "warning",
        )


def work_out(case: Case) -> Outcome:
    """Everything but the figures."""
    options = expect(Case, case, "case").options
    transformer = case.transformer
    work = Worksheet()
    transformer.need_vector_group()
    work.unused |= REPLAY_COEFFICIENTS
    equalisation = work_equalisation(work, transformer, work_currents(work, transformer), options)
    proof = Proof(work, case)
    errors = Errors(ct=options.ct_error, equalisation=equalisation)

    def points_of(sweep: Sweep, values: Values) -> Points:
        return operating_points(transformer, sweep, values, errors)

    chosen = None
    points = None
    if proof.external.faults:
        by_paper = choose(work, proof, equalisation, options)
        points = points_of(proof.external, by_paper)
        chosen = raise_for_proof(work, points, by_paper, options.max_slope_section2)
    values = as_installed(work, transformer, options.installed) if options.installed else chosen
    if values is None:
        raise relaycore.InputError(
            tr("is missing; give the fault currents under faults, or a grid"), "faults"
        )
    put_settings(work, values)
    if options.installed:
        work.summary.append(
            tr(
                "This is an audit: the settings below are the installed ones, and the checks are "
                "of them."
            )
        )
        if chosen:
            _compare(work, values, chosen)
            points = points_of(proof.external, values)

    internal = check_sensitivity(work, proof, values, options)
    check_settings(work, values, options)
    if points is None:
        work.unchecked(
            "through_fault_stability", tr("Through-fault stability"), words.NO_FAULT_CURRENTS
        )
    else:
        check_stability(work, proof, points, values)
        proof.warn_of_other_infeed(
            lambda sweep: points_of(sweep, values).usage(values).max(axis=(2, 3))
        )
    check_inrush_blocking(work, values)
    for side in transformer.windings:
        check_ct(work, proof, side, options)
    proof.conclude(*cts_without_data(transformer))
    return Outcome(work, values, chosen, proof, points, internal)


def calculate(case: Case) -> Result:
    """Choose the settings, or audit the installed ones, and prove them.

    Args:
        case: The transformer, its sources or fault currents, and the options.

    Returns:
        The settings, their checks and the report. A failed check is a result, not an error.

    Raises:
        InputError: If the case lacks what the method needs.

    References:
        Kozub and Dmytrenko, on the differential settings of an autotransformer with the RET670.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> print(calculate(case).settings.id_min)
        0.32 pu (IB)
    """
    work, values, chosen, proof, points, internal = work_out(case)
    work.charts |= proof_charts(values, proof.external.faults, points, internal) | proof.charts()
    settings = typed(values, case.transformer)
    recommended = settings if chosen is values else chosen and typed(chosen, case.transformer)
    return Result(sheet=CALCULATOR.finish(work, case), settings=settings, recommended=recommended)
