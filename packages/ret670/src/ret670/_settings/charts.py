"""The characteristic, with operating points on it."""

from collections.abc import Sequence

import numpy as np

from oltcmodel import Fault, Proof
from relaycore import SIDES, Chart, Series, Text
from ret670._relay.values import Values
from ret670._settings.stability import Points
from ret670._words import tr

# More would only overlap, and swell the figure.
_MOST_TAPS = 20


def characteristic(
    values: Values, caption: Text, points: Sequence[Series], width: float, height: float
) -> Chart:
    """The two stages up to a bias of `width`, under some points."""
    bias = np.array([0, values.end_section1, values.end_section2, max(width, values.end_section2)])
    lines = [Series(bias, values.threshold(bias), tr("Restrained stage"), colour="#000000")]
    if values.id_unre < height:
        lines.append(
            Series(
                [0, width],
                [values.id_unre] * 2,
                tr.within("unrestrained stage", "Unrestrained stage"),
                "limit",
                "#555555",
            )
        )
    return Chart(
        caption,
        (*points, *lines),
        tr("Bias current, pu"),
        tr("Differential current, pu"),
        x_range=(0, width),
        y_range=(0, height),
    )


def _through_series(values: Values, faults: Sequence[Fault], points: Points) -> list[Series]:
    """Each bus's points with the CTs at their worst, and the one with the least margin."""
    usage = points.usage(values)
    rows = slice(None, None, max(1, usage.shape[1] // _MOST_TAPS))
    reading = usage[:, rows].argmax(axis=2)[:, :, None]
    bias, differential = (np.take_along_axis(part[:, rows], reading, 2) for part in points)
    series = []
    for bus in ("mv", "lv", "hv"):
        own = np.array([fault.bus == bus for fault in faults])
        if bias[own].max(initial=0.0) > 1e-6:
            label = tr("Through faults, {bus}", bus=SIDES[bus])
            series.append(Series(bias[own].ravel(), differential[own].ravel(), label, "points"))
    worst = Proof.worst(usage)
    star = Series(
        points.bias[worst], points.differential[worst], tr("Least margin"), "star", "#E69F00"
    )
    return [*series, star]


def proof_charts(
    values: Values,
    faults: Sequence[Fault],
    through: Points | None,
    internal: Sequence[tuple[float, float]],
) -> dict[str, Chart]:
    """The whole characteristic with the faults on it, and its knees close up."""
    points = _through_series(values, faults, through) if through else []
    if internal:
        bias, differential = zip(*internal, strict=True)
        points.append(Series(bias, differential, tr("Internal faults"), "crosses", "#B2182B"))
    width = 1.1 * max([1.5 * values.end_section2, *(float(np.max(s.x)) for s in points)])
    height = 1.1 * max([values.id_unre, *(float(np.max(s.y)) for s in points)])
    near = 1.3 * values.end_section2
    return {
        "characteristic": characteristic(
            values,
            tr("The characteristic, with through faults and the weakest internal faults"),
            points,
            width,
            height,
        ),
        "knees": characteristic(
            values,
            tr("The knees of the characteristic, close up"),
            points,
            near,
            1.5 * float(values.threshold(near)),
        ),
    }
