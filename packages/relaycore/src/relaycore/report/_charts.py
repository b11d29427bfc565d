"""Charts drawn with matplotlib, without pyplot and so without its global state."""

import hashlib
import io
import re
from typing import TYPE_CHECKING, Any

from relaycore._errors import load_extra
from relaycore.i18n._text import show, show_number
from relaycore.sheet._sheet import Chart, Series
from relaycore.typing import Language

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT_EXTRA = "jinja2 matplotlib python-docx"
WIDTH_INCHES = 6.7
_LEGEND_CHARACTERS = 108

# The Okabe-Ito colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.3},
    "marked": {"linewidth": 1.3, "marker": "o", "markersize": 3.5},
    "stairs": {"linewidth": 1.3, "drawstyle": "steps-post"},
    "limit": {"linewidth": 1.1, "linestyle": "--"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 7, "markeredgewidth": 1.6},
    "star": {"linestyle": "", "marker": "*", "markersize": 12},
    "wire": {"linewidth": 1.0},
    "bar": {"linewidth": 3.5},
}


def _plot(axes: Any, series: Series, colour: str, lang: Language) -> Any:
    style = {**_STYLES[series.style], "color": series.colour or colour}
    if series.marker:
        style |= {"marker": series.marker, "markersize": 11}
    if not series.filled:
        style["markerfacecolor"] = "white"
    return axes.plot(series.x, series.y, label=show(series.label or "", lang), **style)[0]


def _frame(axes: Any, chart: Chart, lang: Language) -> None:
    if chart.x_label is None or chart.y_label is None:
        axes.set_aspect("equal")
        axes.set_axis_off()
    else:
        axes.set_xlabel(show(chart.x_label, lang), fontsize=9, parse_math=False)
        axes.set_ylabel(show(chart.y_label, lang), fontsize=9, parse_math=False)
        axes.grid(linewidth=0.4, alpha=0.5)
        axes.tick_params(labelsize=8)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(lambda value, _: show_number(round(value, 9), lang))
        axes.xaxis.get_major_locator().set_params(integer=chart.whole_x)
    if chart.x_range:
        axes.set_xlim(*chart.x_range)
    if chart.y_range:
        axes.set_ylim(*chart.y_range)


def draw(chart: Chart, lang: Language) -> "Figure":
    """A matplotlib figure."""
    figure: Figure = load_extra("matplotlib.figure", install=REPORT_EXTRA).Figure(
        figsize=(WIDTH_INCHES, chart.height), layout="constrained"
    )
    axes = figure.add_subplot()
    lines = [_plot(axes, s, _COLOURS[n % len(_COLOURS)], lang) for n, s in enumerate(chart.series)]
    for note in chart.annotations:
        words = show(note.text, lang)
        axes.text(note.x, note.y, words, ha=note.align, va="center", fontsize=8, parse_math=False)
    _frame(axes, chart, lang)
    if named := [line for line, series in zip(lines, chart.series, strict=True) if series.label]:
        longest = max(len(line.get_label()) for line in named)
        legend = figure.legend(
            handles=named,
            loc="outside lower center",
            ncols=max(1, min(len(named), _LEGEND_CHARACTERS // (longest + 8))),
            fontsize=8,
            frameon=False,
        )
        for label in legend.get_texts():
            label.set_parse_math(False)
    return figure


def svg(chart: Chart, lang: Language) -> str:
    """An `<svg>` element to stand inside HTML."""
    figure = draw(chart, lang)
    buffer = io.StringIO()
    salt = hashlib.sha256(show(chart.caption, lang).encode()).hexdigest()[:6]
    blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    with load_extra("matplotlib", install=REPORT_EXTRA).rc_context(
        {"svg.hashsalt": salt, "svg.fonttype": "path"}
    ):
        figure.savefig(buffer, format="svg", metadata=blank)
    markup = buffer.getvalue()
    # Ids must be unique in a page, and a bare `*` rule would restyle the page around it.
    markup = re.sub(r'( id="|href="#|url\(#)', rf"\1c{salt}-", markup[markup.index("<svg") :])
    markup = re.sub(
        r"<!--.*?-->|<style.*?</style>| xmlns(:\w+)?=\"[^\"]*\"", "", markup, flags=re.S
    )
    return markup.replace("xlink:href", "href").replace("<svg", '<svg stroke-linejoin="round"', 1)


def png(chart: Chart, lang: Language) -> io.BytesIO:
    """A bitmap fine enough to print."""
    buffer = io.BytesIO()
    draw(chart, lang).savefig(buffer, format="png", dpi=200)
    buffer.seek(0)
    return buffer
