"""The characteristic, with operating points on it."""

from collections.abc import Mapping, Sequence

import numpy as np

from relaycore._kit import Chart, Series, Side, Text, words
from ret670 import _messages as msg
from ret670._settings import Values
from ret670._stability import Sweep, worst_point


def characteristic(
    values: Values, caption: Text, points: Sequence[Series], width: float, height: float
) -> Chart:
    """The two stages up to a bias of `width`, under some points."""
    bias = np.array([0, values.end_section1, values.end_section2, max(width, values.end_section2)])
    lines = [Series(bias, values.threshold(bias), msg.RESTRAINED_STAGE, colour="#000000")]
    if values.id_unre < height:
        lines.append(
            Series([0, width], [values.id_unre] * 2, msg.UNRESTRAINED_STAGE, "limit", "#555555")
        )
    return Chart(
        caption,
        (*points, *lines),
        msg.BIAS_AXIS,
        msg.DIFFERENTIAL_AXIS,
        x_range=(0, width),
        y_range=(0, height),
    )


def proof_charts(
    values: Values, sweeps: Sequence[Sweep], internal: Mapping[Side, float]
) -> dict[str, Chart]:
    """The whole characteristic with the faults on it, and its knees close up."""
    points = [
        Series(
            sweep.bias.ravel(),
            sweep.differential.ravel(),
            msg.THROUGH_POINTS(bus=words.WORDS[sweep.bus]),
            "points",
        )
        for sweep in sweeps
    ]
    if sweeps:
        worst, place = worst_point(sweeps)
        points.append(
            Series(worst.bias[place], worst.differential[place], msg.WORST, "star", "#E69F00")
        )
    if internal:
        currents = list(internal.values())
        points.append(Series(currents, currents, msg.INTERNAL_POINTS, "crosses", "#B2182B"))
    reach = [values.end_section2 * 1.5, *internal.values(), *(float(s.bias.max()) for s in sweeps)]
    width, near = 1.1 * max(reach), 1.3 * values.end_section2
    height = 1.1 * max(
        values.id_unre, *internal.values(), *(float(s.differential.max()) for s in sweeps), 0
    )
    return {
        "characteristic": characteristic(values, msg.CHARACTERISTIC, points, width, height),
        "knees": characteristic(
            values, msg.KNEES, points, near, 1.5 * float(values.threshold(near))
        ),
    }
