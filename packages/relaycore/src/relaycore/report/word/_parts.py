"""Small pieces of WordprocessingML that python-docx has no call for."""

from collections.abc import Sequence
from typing import Any

from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn
from docx.shared import Emu

from relaycore.report.document._blocks import Words, runs

_RULE = "999999"
_WORD_ONLY = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


def element(tag: str, **values: object) -> Any:
    """An element of the `w:` namespace."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(v) for name, v in values.items()})


def shading(fill: str) -> Any:
    """A background."""
    return element("shd", val="clear", color="auto", fill=fill)


def border(side: str, colour: str = _RULE, eighths: int = 4, space: int = 0) -> Any:
    """One side's line, so many eighths of a point wide."""
    return element(side, val="single", sz=eighths, space=space, color=colour)


def mark(paragraph: Any, kind: str) -> None:
    """The `begin`, the `separate` or the `end` of a field."""
    paragraph.add_run().element.append(element("fldChar", fldCharType=kind))


def for_word_only(runs_of_field: Sequence[Any]) -> None:
    """Hide some runs from any reader but Word 2013 or later."""
    for run in runs_of_field:
        choice = parse_xml(_WORD_ONLY)
        choice[0].extend(list(run.element))
        run.element.append(choice)


def open_field(paragraph: Any, instruction: str) -> None:
    """Start a field. What follows, up to its end, is shown until it is updated."""
    mark(paragraph, "begin")
    code = element("instrText")
    code.set(qn("xml:space"), "preserve")
    code.text = f" {instruction} "
    paragraph.add_run().element.append(code)
    mark(paragraph, "separate")


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """A whole field."""
    open_field(paragraph, instruction)
    paragraph.add_run(shown)
    mark(paragraph, "end")


def add_words(paragraph: Any, words: Words, *, bold: bool | None = None) -> None:
    """Text with symbols in it."""
    for part in runs(words):
        run = paragraph.add_run(part if isinstance(part, str) else part.base)
        if bold:
            run.bold = True
        if not isinstance(part, str):
            run.italic = len(part.base) <= 2
            if part.subscript:
                paragraph.add_run(part.subscript).font.subscript = True


def add_table(document: Any, widths: Sequence[float]) -> Any:
    """A ruled table with no rows yet. It needs no style of the template's."""
    table = document.add_table(rows=0, cols=len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Emu(round(width))
    borders = element("tblBorders")
    borders.extend(map(border, ("top", "left", "bottom", "right", "insideH", "insideV")))
    padding = element("tblCellMar")
    padding.extend(element(side, w=70, type="dxa") for side in ("left", "right"))
    layout = table._tbl.tblPr.find(qn("w:tblLayout"))
    layout.addprevious(borders)
    layout.addnext(padding)
    return table
