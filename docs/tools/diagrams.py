"""The diagrams that explain the methods. Each function draws one on a `Sketch`."""

from itertools import pairwise

import schemdraw
from schemdraw import elements as elm

Point = tuple[float, float]
ACCENT = "#D55E00"
GREY = "#777777"


class Sketch:
    """A drawing whose parts are placed by their coordinates."""

    def __init__(self) -> None:
        schemdraw.svgconfig.text = "text"
        self.drawing = schemdraw.Drawing(canvas="svg", show=False)
        self.drawing.config(inches_per_unit=0.42, lw=1.3, bgcolor="white", margin=0.8)

    def put(self, element: elm.Element, at: Point) -> None:
        self.drawing.add(element.at(at).theta(0))

    def span(self, element: elm.Element2Term, start: Point, end: Point) -> None:
        self.drawing.add(element.endpoints(start, end))

    def wire(self, *points: Point, **style: str | float) -> None:
        for start, end in pairwise(points):
            self.span(elm.Line(**style), start, end)

    def arrow(self, *points: Point, color: str = "black") -> None:
        self.wire(*points[:-1], color=color)
        self.span(elm.Arrow(color=color), points[-2], points[-1])

    def coil(self, start: Point, end: Point, color: str = "black") -> None:
        self.span(elm.Inductor(color=color), start, end)

    def dots(self, *points: Point) -> None:
        for point in points:
            self.put(elm.Dot(radius=0.06), point)

    def ring(self, centre: Point, radius: float) -> None:
        circle = elm.Element()
        circle.segments.append(schemdraw.SegmentCircle((0, 0), radius))
        self.put(circle, centre)

    def text(self, at: Point, words: str, align: str = "center", color: str = "black") -> None:
        style = {"color": color, "fontsize": 11, "font": "Arial, Helvetica, sans-serif"}
        label = elm.Element()
        label.segments.append(
            schemdraw.SegmentText((0, 0), words, align=(align, "center"), **style)
        )
        self.put(label, at)

    def box(self, corner: Point, opposite: Point, words: str = "", **style: str) -> None:
        left, bottom = corner
        right, top = opposite
        self.wire(corner, (right, bottom), opposite, (left, top), corner, **style)
        if words:
            self.text(((left + right) / 2, (bottom + top) / 2), words)

    def svg(self) -> str:
        return self.drawing.get_imagedata("svg").decode() + "\n"


def differential(s: Sketch) -> None:
    s.ring((0, 0), 0.5)
    s.text((0, 0), "~")
    s.text((0, 0.9), "Source")
    s.wire((0.5, 0), (6, 0))
    s.ring((6.6, 0), 0.6)
    s.ring((7.4, 0), 0.6)
    s.wire((8, 0), (14.5, 0))
    s.box((3, -1), (11, 1.7), color=GREY, ls="--")
    s.text((7, 1.3), "The zone", color=GREY)
    for x, inward, label in ((3, 1, "$I_{HV}$"), (11, -1, "$I_{LV}$")):
        s.ring((x, 0), 0.28)
        s.text((x - 0.6 * inward, 0.5), "CT")
        s.arrow((x, -0.28), (x - 0.5 * inward, -0.8), (x - 0.5 * inward, -2.4), (x + inward, -2.4))
        s.text((x - 1.1 * inward, -1.6), label)
    s.arrow((3.6, 0.4), (4.8, 0.4))
    s.arrow((10.4, 0.4), (9.2, 0.4))
    s.box((4, -3.2), (10, -1.6), "Differential current: their sum\nBias: the largest of them")
    for x, label in ((8.6, "Internal\nfault"), (13, "External\nfault")):
        s.dots((x, 0))
        s.arrow((x, 0), (x - 0.2, -0.3), (x + 0.1, -0.25), (x - 0.1, -0.85), color=ACCENT)
        s.text((x + 0.3, -0.55), label, "left", ACCENT)


def ct_connections(s: Sketch) -> None:
    rows = {"A": 0.0, "B": -1.5, "C": -3.0}
    for left, title in ((0, "CTs in star: scheme factor 1"), (8, "CTs in delta: scheme factor √3")):
        s.text((left + 2.5, 1.7), title)
        for phase, y in rows.items():
            s.coil((left + 0.5, y), (left + 2.5, y))
            s.dots((left + 2.2, y + 0.3))
            s.text((left + 1.5, y + 0.5), phase)
            s.arrow((left + 2.5, y), (left + 4, y))
    for phase, y in rows.items():
        s.text((4.2, y), f"$I_{phase}$", "left")
        s.dots((0.5, y))
    s.wire((0.5, 0), (0.5, -4), (4, -4))
    s.text((4.2, -4), "Return", "left")
    for (phase, y), following in zip(rows.items(), "BCA", strict=True):
        s.text((12.2, y), f"$I_{phase}$ − $I_{following}$", "left")
        s.dots((10.8, y))
        if following == "A":
            s.wire((10.8, y), (10.8, -4), (7.8, -4), (7.8, 0), (8.5, 0))
        else:
            s.wire((10.8, y), (10.8, y - 0.55), (8.5, y - 0.55), (8.5, y - 1.5))


def tap_changers(s: Sketch) -> None:
    def regulating(start: Point, end: Point) -> None:
        s.coil(start, end, ACCENT)
        x = (start[0] + end[0]) / 2
        y = (start[1] + end[1]) / 2
        s.arrow((x - 0.45, y - 0.45), (x + 0.6, y + 0.6), color=ACCENT)

    for x, location in ((0, "hv"), (5.6, "mv"), (11.2, "neutral")):
        s.text((x + 0.7, 7.6), f'location = "{location}"')
        s.text((x, 6.8), "HV")
        s.dots((x, 6.4), (x, 3.2), (x + 2.4, 3.2))
        s.coil((x, 4.8), (x, 3.2))
        s.text((x - 0.2, 4), "series", "right", GREY)
        s.coil((x, 3.2), (x, 1.6))
        s.text((x - 0.2, 2.4), "common", "right", GREY)
        s.text((x + 2.4, 3.6), "MV")
        s.coil((x + 1.4, 2.2), (x + 1.4, 0.8))
        s.wire((x + 1.4, 2.2), (x + 2.4, 2.2))
        s.wire((x + 1.4, 0.8), (x + 2.4, 0.8))
        s.text((x + 2.4, 1.5), "LV")
        s.put(elm.Ground(), (x, 0))
        places = {
            "hv": ((x, 6.4), (x, 4.8)),
            "mv": ((x, 3.2), (x + 2.4, 3.2)),
            "neutral": ((x, 1.6), (x, 0)),
        }
        for place, ends in places.items():
            (regulating if place == location else s.wire)(*ends)


def rnt_windings(s: Sketch) -> None:
    for y, arm in ((3, "Second arm"), (1.5, "Third arm"), (0, "Main arm")):
        s.text((-0.2, y), arm, "right")
        s.arrow((0, y), (1, y))
    for y, name in ((3, "Balancing 1"), (1.5, "Balancing 2")):
        s.coil((1, y), (5, y))
        s.text((3, y + 0.6), name)
    s.wire((1, 0), (5, 0), (5, 3))
    s.dots((5, 0), (5, 1.5))
    s.coil((5, 0), (8, 0))
    s.text((6.5, 0.6), "Working")
    s.arrow((8, 0), (8, -1.4), (0, -1.4))
    s.text((-0.2, -1.4), "To the CTs", "right")
    s.box((1.5, -0.7), (10, 4.7), color=GREY, ls="--")
    s.text((5.75, 4.3), "One saturating core", color=GREY)
    s.coil((9, 2.6), (9, 0.6), ACCENT)
    s.text((8.7, 1.8), "Secondary", "right", ACCENT)
    s.wire((9, 2.6), (11.8, 2.6), (11.8, 2.1), color=ACCENT)
    s.wire((9, 0.6), (11.8, 0.6), (11.8, 1.1), color=ACCENT)
    s.box((10.5, 1.1), (13.1, 2.1), "Current relay", color=ACCENT)


def restricted_earth_fault(s: Sketch) -> None:
    for y, phase in ((2, "A"), (1, "B"), (0, "C")):
        s.text((11.3, y), phase)
        s.coil((2.5, y), (6, y))
        s.wire((6, y), (11, y))
        s.ring((9, y), 0.25)
    s.wire((2.5, 2), (2.5, 0))
    s.dots((2.5, 1))
    s.wire((2.5, 1), (0.5, 1), (0.5, -0.7))
    s.span(elm.ResistorIEC(), (0.5, -0.7), (0.5, -2.1))
    s.put(elm.Ground(), (0.5, -2.1))
    s.text((0.1, -1.4), "Earthing", "right")
    s.ring((0.5, 0), 0.25)
    s.text((0.1, 0), "Neutral CT", "right")
    s.text((9, 2.7), "Phase CTs")
    s.text((4.25, 2.7), "The earthed winding")
    s.box((3.8, -2.5), (7.2, -1.5), "REFPDIF")
    s.arrow((0.75, 0), (1.7, 0), (1.7, -2), (3.8, -2), color=ACCENT)
    s.text((2.7, -1.6), "$I_N$", color=ACCENT)
    for y in (2, 1, 0):
        s.wire((9.18, y - 0.18), (9.6, y - 0.5), color=ACCENT)
    s.arrow((9.6, 1.5), (9.6, -2), (7.2, -2), color=ACCENT)
    s.text((8.5, -1.6), "$3I_0$", color=ACCENT)


def saturating_ct(s: Sketch) -> None:
    s.span(elm.SourceI(), (0, 0), (0, 3))
    s.text((-0.7, 1.5), "The ideal\ncurrent", "right")
    s.wire((0, 3), (4, 3))
    s.arrow((1, 3.35), (2.2, 3.35))
    s.text((1.6, 3.8), "$i_s$")
    s.coil((4, 3), (4, 0), ACCENT)
    s.text((3.7, 1.5), "The core,\nwith flux λ", "right", ACCENT)
    s.arrow((4.7, 2.1), (4.7, 0.9), color=ACCENT)
    s.text((5.1, 1.5), "$i_e$", color=ACCENT)
    s.dots((4, 3), (4, 0))
    s.span(elm.ResistorIEC(), (4, 3), (7, 3))
    s.text((5.5, 3.6), "R")
    s.coil((7, 3), (9.5, 3))
    s.text((8.25, 3.6), "L")
    s.arrow((9.5, 3), (9.5, 2))
    s.box((8.5, 1), (10.5, 2), "Relay")
    s.text((9.8, 2.6), "$i_s$ − $i_e$", "left")
    s.wire((9.5, 1), (9.5, 0), (0, 0))


def _gate(s: Sketch, x: float, inputs: dict[float, str], words: str, width: float = 1.6) -> Point:
    """A block with its left edge at x, and a named input at each height. Gives its output."""
    for y, name in inputs.items():
        if name:
            s.text((x - 0.8, y), name, "right")
            s.arrow((x - 0.6, y), (x, y))
    s.box((x, min(inputs) - 0.35), (x + width, max(inputs) + 0.35), words)
    return x + width, (min(inputs) + max(inputs)) / 2


def _feed(s: Sketch, output: Point, x: float) -> None:
    s.arrow(output, (x, output[1]))


def directional_logic(s: Sketch) -> None:
    whole = _gate(s, 0, {7.3: "T1: above the pickup", 6.7: "not X: no phase is open"}, "AND", 1.1)
    open_phase = _gate(
        s, 0, {5.7: "T2: above the second pickup", 5.1: "X: a phase is open"}, "AND", 1.1
    )
    _feed(s, whole, 1.7)
    _feed(s, open_phase, 1.7)
    _feed(s, _gate(s, 1.7, {7: "", 5.4: ""}, "OR", 1), 3.3)
    swing = {3.1: "b1: negative sequence", 2.5: "b2: a sudden change"}
    _feed(s, _gate(s, 0, swing, "OR", 1.1), 3.3)
    for y, name in (
        (4.1, "M: power flows into the zone"),
        (1.5, "not B: no earth fault elsewhere"),
        (0.7, "No fault behind a unit"),
    ):
        s.text((-0.8, y), name, "right")
        s.arrow((-0.6, y), (3.3, y))
    operates = _gate(s, 3.3, {6.2: "", 0.7: ""}, "AND", 1.1)
    _feed(s, operates, 5)
    x, y = _gate(s, 5, {operates[1]: ""}, "Delay", 1.4)
    s.arrow((x, y), (x + 0.7, y), color=ACCENT)
    s.text((x + 0.9, y), "Y", "left", ACCENT)


def backup_vote(s: Sketch) -> None:
    direction = "directional or power_signs"
    phase = {7.4: "Distance backup", 6.8: direction, 6.2: "current_sum"}
    earth = {5.2: "Zero-sequence backup", 4.6: direction, 4: "earth_ratio"}
    _feed(s, _gate(s, 0, phase, "2 of 3"), 2.2)
    _feed(s, _gate(s, 0, earth, "2 of 3"), 2.2)
    _feed(s, _gate(s, 2.2, {6.8: "", 4.6: ""}, "OR", 1), 3.8)
    s.text((-0.8, 3), "A scheme, in a selected phase", "right")
    s.arrow((-0.6, 3), (3.8, 3))
    line = _gate(s, 3.8, {5.7: "", 3: ""}, "AND", 1.1)
    busbar = _gate(s, 0, {1.8: direction, 1.2: "differential"}, "AND")
    for (x, y), words in ((line, "Trip a line"), (busbar, "Trip a busbar")):
        s.arrow((x, y), (5.6, y), color=ACCENT)
        s.text((5.8, y), words, "left", ACCENT)
