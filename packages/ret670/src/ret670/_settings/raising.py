"""Our own rule: raise the paper's settings to the first step at which the proof holds."""

import math

import numpy as np

from relaycore import Amount, Worksheet
from relaycore.typing import Array
from ret670 import _words as words
from ret670._relay.scales import SCALES
from ret670._relay.values import Values
from ret670._settings.stability import Points
from ret670._words import tr

# A point this close to the characteristic counts as on it, as it does in the check.
_CLEAR = 1 + 1e-8


def _step_above(name: str, needs: Array) -> float:
    per_step = 1 / SCALES[name].step
    return (math.floor(float(needs.max(initial=0.0)) * per_step) + 1) / per_step


def raise_for_proof(work: Worksheet, points: Points, values: Values, max_slope: float) -> Values:
    """Settings that clear every point. Each section is raised only as far as it must be."""
    if points.usage(values).max() * _CLEAR < 1:
        return values
    bias = points.bias.ravel()
    differential = points.differential.ravel() * _CLEAR
    first = values.end_section1
    second = values.end_section2
    in_second = bias > first * _CLEAR
    in_third = bias > second * _CLEAR
    in_second &= ~in_third
    raised = values

    def lift(name: str, needs: Array) -> Values:
        return raised._replace(**{name: max(getattr(raised, name), _step_above(name, needs))})

    # IdMin makes up for what the steepest slopes cannot do.
    steepest = values._replace(
        id_min=0.0,
        slope_section2=max(values.slope_section2, math.floor(max_slope * 1000 + 1e-9) / 1000),
        slope_section3=SCALES["slope_section3"].high,
    )
    raised = lift("id_min", differential - steepest.threshold(bias))
    needs = (differential[in_second] - raised.id_min) / (bias[in_second] - first)
    # Where the third section is at its steepest, the second must bring it high enough.
    above_knee = differential[in_third] - steepest.slope_section3 * (bias[in_third] - second)
    raised = lift(
        "slope_section2", np.append(needs, (above_knee - raised.id_min) / (second - first))
    )
    excess = differential[in_third] - raised.threshold(second)
    raised = lift("slope_section3", excess / (bias[in_third] - second))
    raised = lift("id_unre", differential)

    changed = [name for name in SCALES if getattr(raised, name) != getattr(values, name)]
    work.section(
        "raised",
        tr("Settings raised for the proof"),
        tr(
            "The formulas above allow for unbalance only roughly. Solved in full, an external "
            "fault would still operate the relay at those settings."
        ),
    )
    for name in changed:
        scale = SCALES[name]
        work.fact(
            f"{name}_for_proof",
            tr("{name} that the proof needs", name=scale.name),
            getattr(raised, name),
            scale.unit,
            how=tr(
                "raised from {earlier} to the first step at which no external fault operates the "
                "relay",
                earlier=Amount(getattr(values, name), scale.unit),
            ),
            source=words.OUR_RULE,
        )
    names = tuple(SCALES[name].name for name in changed)
    work.note(
        "raised_for_proof",
        tr(
            "The paper's settings would trip for an external fault, so these are raised until the "
            "proof holds: {names}. This rule is ours, and adds no margin beyond the relay's step.",
            names=names,
        ),
    )
    return raised
