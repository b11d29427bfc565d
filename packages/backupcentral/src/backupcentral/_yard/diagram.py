"""The single-line diagram. Points are complex numbers."""

import cmath
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from backupcentral._words import tr
from backupcentral._yard.graph import Graph
from relaycore import Annotation, Chart, Series, Text

_INK = "#000000"
_TRIPPED = "#D7191C"
_GAP = complex("nan+nanj")


class _Plan(NamedTuple):
    """Where each breaker runs, where each bay's feeder starts and ends, and each busbar."""

    breakers: dict[int, tuple[complex, complex]]
    feeders: dict[int, tuple[complex, complex]]
    busbars: dict[int, tuple[complex, complex]]


def _walk(graph: Graph, zone: int, breaker: int) -> Iterator[tuple[int, int]]:
    """Each (breaker, zone) along a chain, until a busbar, a branch or the start."""
    start = zone
    while True:
        zone = sum(graph.ends[breaker]) - zone
        yield breaker, zone
        onward = [q for q, ends in enumerate(graph.ends) if zone in ends and q != breaker]
        if graph.is_busbar[zone] or len(onward) != 1 or zone == start:
            return
        breaker = onward[0]


def _as_strings(graph: Graph) -> _Plan | None:
    """Strings that hang from one busbar, and may end on a second."""
    busbars = [zone for zone, flag in enumerate(graph.is_busbar) if flag]
    if len(busbars) not in (1, 2):
        return None
    strings = [
        list(_walk(graph, busbars[0], q)) for q, ends in enumerate(graph.ends) if busbars[0] in ends
    ]
    if sorted(q for string in strings for q, _ in string) != list(range(len(graph.ends))):
        return None
    height = max(map(len, strings))
    plan = _Plan({}, {}, {})
    for column, string in enumerate(strings):
        here = complex(1.6 * column, 0)
        for breaker, zone in string:
            there = complex(here.real, -height) if graph.is_busbar[zone] else here - 1j
            plan.breakers[breaker] = (here, there)
            if not graph.is_busbar[zone]:
                plan.feeders[zone] = (there, there + 0.6)
            here = there
    for zone, level in zip(busbars, (0, -height), strict=False):
        plan.busbars[zone] = (complex(-0.5, level), complex(1.6 * len(strings) - 0.9, level))
    return plan


def _as_ring(graph: Graph) -> _Plan:
    """The zones round a circle, in the order of a walk through them."""
    order: list[int] = []
    waiting = [*reversed(range(len(graph.zones))), graph.ends[0][0]]
    while waiting:
        if (zone := waiting.pop()) not in order:
            order.append(zone)
            waiting += [sum(ends) - zone for ends in reversed(graph.ends) if zone in ends]
    radius = max(1.2, len(order) / 5)
    turn = -2 * cmath.pi / len(order)
    way = {zone: cmath.rect(1, cmath.pi / 2 + turn * (n - 0.5)) for n, zone in enumerate(order)}
    plan = _Plan(
        {q: (radius * way[a], radius * way[b]) for q, (a, b) in enumerate(graph.ends)}, {}, {}
    )
    for zone, out in way.items():
        if graph.is_busbar[zone]:
            plan.busbars[zone] = ((radius - 0.3j) * out, (radius + 0.3j) * out)
        else:
            plan.feeders[zone] = (radius * out, (radius + 0.6) * out)
    return plan


def _xy(points: Iterable[complex]) -> tuple[list[float], list[float]]:
    listed = list(points)
    return [point.real for point in listed], [point.imag for point in listed]


def _strokes(segments: Iterable[tuple[complex, complex]]) -> tuple[list[float], list[float]]:
    return _xy(point for segment in segments for point in (*segment, _GAP))


def diagram(
    graph: Graph, caption: Text, *, opened: Collection[str] = (), tripped: Collection[str] = ()
) -> Chart:
    """The yard, with its open and its tripped breakers marked."""
    strings = _as_strings(graph)
    plan = strings or _as_ring(graph)
    middles = {graph.breakers[q]: (a + b) / 2 for q, (a, b) in plan.breakers.items()}
    series = [
        Series(
            *_strokes([*plan.breakers.values(), *plan.feeders.values()]), style="wire", colour=_INK
        ),
        Series(*_strokes(plan.busbars.values()), style="bar", colour=_INK),
        Series(*_xy(start for start, _ in plan.feeders.values()), style="points", colour=_INK),
    ]
    closed = [name for name in middles if name not in opened and name not in tripped]
    ends = {zone: end for zone, (_, end) in plan.feeders.items()}
    marks = (
        ([middles[name] for name in closed], tr("Closed"), _INK, "s", True),
        ([middles[name] for name in opened], tr("Open"), _INK, "s", False),
        ([middles[name] for name in tripped], tr("Tripped"), _TRIPPED, "X", True),
        ([end for zone, end in ends.items() if graph.is_line[zone]], tr("Line"), _INK, "^", False),
        ([end for zone, end in ends.items() if graph.is_unit[zone]], tr("Unit"), _INK, "o", False),
    )
    series += [
        Series(*_xy(points), label, "points", colour, marker, filled)
        for points, label, colour, marker, filled in marks
        if points
    ]

    labels = [
        (name, at + (-0.3 if strings else 0.28 * at / (abs(at) or 1)))
        for name, at in middles.items()
    ]
    labels += [
        (graph.zones[z], end + (0.25j if strings else 0.3 * end / abs(end)))
        for z, end in ends.items()
    ]
    labels += [
        (graph.zones[z], start + (-0.25 if strings else 0.25 * start / abs(start)))
        for z, (start, _) in plan.busbars.items()
    ]
    xs, ys = _xy([*(at for _, at in labels), *ends.values()])
    return Chart(
        caption,
        tuple(series),
        annotations=tuple(Annotation(at.real, at.imag, name) for name, at in labels),
        x_range=(min(xs) - 0.4, max(xs) + 0.5),
        y_range=(min(ys) - 0.3, max(ys) + 0.3),
        height=3.6,
    )
