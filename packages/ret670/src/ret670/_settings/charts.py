"""The characteristic, with operating points on it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from oltcmodel import Fault, Proof
from relaycore import SIDES, Amount, Annotation, Chart, Series, Text
from ret670._relay.values import Values
from ret670._settings.stability import Points
from ret670._words import tr

# More would only overlap, and swell the figure.
_MOST_TAPS = 20
# As a share of the width. A narrower section has only its number.
_ROOM_FOR_WORDS = 0.14


def _labels(values: Values, width: float, height: float) -> Iterator[Annotation]:
    """The sections with their settings along the top, and the two levels at the left."""
    ends = (0, values.end_section1, values.end_section2, width)
    settings = (
        tr("flat"),
        tr("slope {slope}", slope=Amount(values.slope_section2, "%")),
        tr("slope {slope}", slope=Amount(values.slope_section3, "%")),
    )
    for number, ((start, end), setting) in enumerate(zip(pairwise(ends), settings, strict=True), 1):
        end = min(end, width)
        middle = (start + end) / 2
        if end - start > _ROOM_FOR_WORDS * width:
            yield Annotation(middle, 0.968 * height, tr("Section {number}", number=number))
            yield Annotation(middle, 0.922 * height, setting)
        elif end > start:
            yield Annotation(middle, 0.968 * height, str(number))
    left = 0.008 * width
    level = tr("{name} = {value}")
    id_min = level(name="IdMin", value=Amount(values.id_min, "pu"))
    # Above the line all along the words, which may reach past the first knee.
    clear = min(float(values.threshold(0.2 * width)), values.id_min + 0.12 * height)
    yield Annotation(left, clear + 0.04 * height, id_min, "left")
    if values.id_unre < height:
        id_unre = level(name="IdUnre", value=Amount(values.id_unre, "pu"))
        yield Annotation(width - left, values.id_unre - 0.03 * height, id_unre, "right")
    operates = max(float(values.threshold(0.45 * width)) + 0.15 * height, 0.72 * height)
    yield Annotation(0.45 * width, min(operates, 0.84 * height), tr("The relay operates"))
    yield Annotation(width - left, 0.025 * height, tr("The relay restrains"), "right")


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
    fine = np.sort(np.append(np.linspace(0, width, 100), bias[bias < width]))
    region = Series(
        [*fine, width, 0],
        [*np.minimum(values.threshold(fine), values.id_unre), height, height],
        tr("Operating region"),
        "region",
        "#FCEDEA",
    )
    knees = [x for x in (values.end_section1, values.end_section2) if x < width]
    borders = Series(
        [x for knee in knees for x in (knee, knee, np.nan)],
        [0, height, np.nan] * len(knees),
        style="limit",
        colour="#AAAAAA",
    )
    return Chart(
        caption,
        (*points, *lines, region, borders),
        tr("Bias current, pu"),
        tr("Differential current, pu"),
        annotations=tuple(_labels(values, width, height)),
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


def _proof_chart(
    values: Values,
    faults: Sequence[Fault],
    through: Points | None,
    internal: Sequence[tuple[float, float]],
    *,
    close_up: bool,
) -> Chart:
    points = _through_series(values, faults, through) if through else []
    if internal:
        bias, differential = zip(*internal, strict=True)
        points.append(Series(bias, differential, tr("Internal faults"), "crosses", "#B2182B"))
    if close_up:
        caption = tr("The knees of the characteristic, close up")
        width = 1.3 * values.end_section2
        height = 1.5 * float(values.threshold(width))
    else:
        caption = tr("The characteristic, with through faults and the weakest internal faults")
        width = 1.1 * max([1.5 * values.end_section2, *(float(np.max(s.x)) for s in points)])
        height = 1.17 * max([values.id_unre, *(float(np.max(s.y)) for s in points)])
    return characteristic(values, caption, points, width, height)


def proof_charts(
    values: Values,
    faults: Sequence[Fault],
    through: Points | None,
    internal: Sequence[tuple[float, float]],
) -> dict[str, Chart | Callable[[], Chart]]:
    """The whole characteristic with the faults on it, and its knees close up, made when needed."""
    chart = partial(_proof_chart, values, faults, through, internal)
    return {
        "characteristic": partial(chart, close_up=False),
        "knees": partial(chart, close_up=True),
    }
