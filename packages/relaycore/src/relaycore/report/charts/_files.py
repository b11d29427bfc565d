"""A chart as SVG and as PNG.

`savefig` and matplotlib's own renderers consult `rcParams`, so the figure is drawn on these.
"""

import hashlib
import io
from html import escape
from typing import Any

import numpy as np

from relaycore.i18n._text import show
from relaycore.report.charts._figure import draw, library
from relaycore.sheet._sheet import Chart
from relaycore.typing import Language

_POINTS_PER_INCH = 72
_PRINT_DPI = 200
_Base: Any = library("backend_bases").RendererBase
_Agg: Any = library("backends.backend_agg").RendererAgg
_Path: Any = library("path").Path
_Figure: Any = library("figure").Figure
_COMMANDS = {_Path.MOVETO: "M", _Path.LINETO: "L", _Path.CURVE3: "Q", _Path.CURVE4: "C"}
_CAPS = {"projecting": "square"}


def _simplified(path: Any) -> Any:
    """A path that drops the points that cannot be seen, if it is a long plain line."""
    copy = _Path(path.vertices, path.codes)
    copy.should_simplify = path.codes is None and len(path.vertices) >= 128
    copy.simplify_threshold = 1 / 9
    return copy


def _paint(name: str, colour: Any) -> str:
    if colour is None or (len(colour) > 3 and colour[3] == 0):
        return f'{name}="none"'
    return f'{name}="{library("colors").to_hex(colour)}"'


def _downward(height: float) -> Any:
    """From matplotlib's points, which count upwards, to those of SVG."""
    return library("transforms").Affine2D().scale(1, -1).translate(0, height)


def _shape(gc: Any, path: Any, transform: Any, fill: Any) -> str:
    """The attributes of a `<path>`."""
    outline = "".join(
        _COMMANDS[code] + " ".join(f"{number:.2f}" for number in points)
        if code in _COMMANDS
        else "Z"
        for points, code in _simplified(path).iter_segments(transform)
    )
    parts = [f'd="{outline}"', _paint("fill", fill)]
    if width := gc.get_linewidth():
        cap = gc.get_capstyle()
        parts.append(_paint("stroke", gc.get_rgb()))
        parts.append(f'stroke-width="{width:g}" stroke-linecap="{_CAPS.get(cap, cap)}"')
        if dashes := gc.get_dashes()[1]:
            parts.append(f'stroke-dasharray="{" ".join(f"{dash:g}" for dash in dashes)}"')
    return " ".join(parts)


class _Svg(_Base):  # type: ignore[misc]
    """Gathers SVG elements, in points. Words stay text, so that they can be searched for."""

    def __init__(self, width: float, height: float, prefix: str) -> None:
        super().__init__()
        self.width = width
        self.height = height
        self.prefix = prefix
        self.elements: list[str] = []
        self.clips: dict[str, str] = {}

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def _clip(self, box: Any) -> str:
        if box is None:
            return ""
        top = self.height - box.y1
        area = f'x="{box.x0:.2f}" y="{top:.2f}" width="{box.width:.2f}" height="{box.height:.2f}"'
        name = self.clips.setdefault(area, f"{self.prefix}-{len(self.clips)}")
        return f' clip-path="url(#{name})"'

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        shape = _shape(gc, path, transform + _downward(self.height), rgbFace)
        self.elements.append(f"<path {shape}{self._clip(gc.get_clip_rectangle())}/>")

    def draw_markers(
        self, gc: Any, marker: Any, scale: Any, path: Any, transform: Any, rgbFace: Any = None
    ) -> None:
        name = f"{self.prefix}-m{len(self.elements)}"
        shape = _shape(gc, marker, scale + _downward(0), rgbFace)
        points = (transform + _downward(self.height)).transform(path.vertices)
        seen = ((points >= 0) & (points <= (self.width, self.height))).all(axis=1)
        uses = dict.fromkeys(
            f'<use href="#{name}" x="{x:.1f}" y="{y:.1f}"/>' for x, y in points[seen]
        )
        self.elements.append(
            f'<g{self._clip(gc.get_clip_rectangle())}><defs><path id="{name}" {shape}/></defs>'
            f"{''.join(uses)}</g>"
        )

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, **_: Any
    ) -> None:
        # The length holds the layout on a machine that lacks the font.
        length = self.get_text_width_height_descent(s, prop, False)[0]
        turn = f' transform="rotate({-angle:g} {x:.2f} {y:.2f})"' if angle else ""
        self.elements.append(
            f'<text x="{x:.2f}" y="{y:.2f}" font-size="{prop.get_size_in_points():g}" '
            f'textLength="{length:.2f}" lengthAdjust="spacingAndGlyphs"{turn}>{escape(s)}</text>'
        )


class _Bitmap(_Agg):  # type: ignore[misc]
    """Draws words as outlines, which no setting of hinting changes."""

    draw_text = _Base.draw_text
    get_text_width_height_descent = _Base.get_text_width_height_descent

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        super().draw_path(gc, _simplified(path), transform, rgbFace)


class DisplayedFigure(_Figure):  # type: ignore[misc]
    """Shows itself in a notebook, as matplotlib's own does only once pyplot has been used."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi="figure", facecolor="auto", transparent=False)
        return buffer.getvalue()


def svg(chart: Chart, lang: Language) -> str:
    """An `<svg>` element to stand inside HTML."""
    figure = draw(chart, lang)
    figure.set_dpi(_POINTS_PER_INCH)
    width, height = figure.bbox.size
    caption = show(chart.caption, lang)
    # Ids must be unique in a page.
    canvas = _Svg(width, height, "c" + hashlib.sha256(caption.encode()).hexdigest()[:6])
    figure.draw(canvas)
    clips = (f'<clipPath id="{n}"><rect {area}/></clipPath>' for area, n in canvas.clips.items())
    return (
        f'<svg viewBox="0 0 {width:.2f} {height:.2f}" width="{width:.0f}pt" '
        f'height="{height:.0f}pt" role="img" aria-label="{escape(caption)}" fill="#000000" '
        'font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round">'
        f"{''.join(clips)}{''.join(canvas.elements)}</svg>"
    )


def png(chart: Chart, lang: Language) -> io.BytesIO:
    """A bitmap fine enough to print."""
    figure = draw(chart, lang)
    figure.set_dpi(_PRINT_DPI)
    width, height = figure.bbox.size
    canvas = _Bitmap(int(width), int(height), _PRINT_DPI)
    figure.draw(canvas)
    buffer = io.BytesIO()
    pixels = np.asarray(canvas.buffer_rgba())
    library("image").imsave(buffer, pixels, format="png", origin="upper", dpi=_PRINT_DPI)
    buffer.seek(0)
    return buffer
