"""The report as a Word file, with equations that Word can edit."""

import io
from typing import Any

from docx import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Mm, Pt, RGBColor

from relaycore.i18n._text import show
from relaycore.report._charts import WIDTH_INCHES, png
from relaycore.report._document import STRESSED, Grid, Heading, Paragraph, Picture, Working, blocks
from relaycore.report.equations._layout import Box, lines
from relaycore.report.equations._maths import omml
from relaycore.sheet._sheet import Sheet
from relaycore.typing import Language

_FILLS = {"pass": "EAF6EC", "fail": "FDECEC", "open": "FFF6E0", "warning": "FFF6E0"}
_TEXT_WIDTH_MM = 176
# LibreOffice never wraps an equation. This many digits fit on a continuation line at 12 pt.
_EQUATION_WIDTH = 70


def _element(tag: str, **values: str) -> Any:
    attributes = " ".join(f'w:{name}="{value}"' for name, value in values.items())
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}/>")


def _shade(properties: Any, fill: str) -> None:
    properties.append(_element("shd", val="clear", color="auto", fill=fill))


def _blank(sheet: Sheet, lang: Language) -> Any:
    document: Any = Document()
    page = document.sections[0]
    page.page_width = Mm(210)
    page.page_height = Mm(297)
    page.left_margin = Mm(20)
    page.right_margin = Mm(14)
    page.top_margin = page.bottom_margin = Mm(18)
    normal = document.styles["Normal"]
    normal.font.name = "Arial"
    normal.font.size = Pt(10)
    normal.paragraph_format.space_after = Pt(4)
    normal.paragraph_format.line_spacing = 1
    for level in (1, 2, 3):
        document.styles[f"Heading {level}"].font.color.rgb = RGBColor(0, 0, 0)
    cell = document.styles.add_style("Cell", normal.type)
    cell.base_style = normal
    cell.font.size = Pt(8.5)
    cell.paragraph_format.space_after = Pt(1)
    for element in document.styles.element.iter(qn("w:lang")):
        element.set(qn("w:val"), {"en": "en-GB", "uk": "uk-UA"}[lang])
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    number = _element("fldSimple", instr="PAGE")
    number.append(footer.add_run("1").element)
    footer._p.append(number)
    facts = document.core_properties
    facts.title = show(sheet.title, lang)
    facts.author = sheet.calculator
    facts.comments = ""
    return document


def _shares(grid: Grid) -> list[float]:
    """Each column's share of the page: room for its longest word, and then for its text."""
    sizes = []
    for title, *cells in zip(grid.header, *grid.rows, strict=True):
        word = max(len(word) for text in (title, *cells) for word in ["-", *text.split()])
        sizes.append(3 + max(min(word, 30), min(max(map(len, cells), default=0), 40)))
    return [size / sum(sizes) for size in sizes]


def _grid(document: Any, grid: Grid) -> None:
    table = document.add_table(rows=0, cols=len(grid.header), style="Table Grid")
    table.autofit = False
    for column, share in zip(table.columns, _shares(grid), strict=True):
        column.width = Mm(_TEXT_WIDTH_MM * share)
    style = document.styles["Cell"].style_id
    for n, texts in enumerate((grid.header, *grid.rows), -1):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
        if n < 0:
            row._tr.trPr.append(_element("tblHeader"))
        for cell, text, right in zip(row.cells, texts, grid.numeric, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            run = paragraph.add_run(text)
            if right:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if n < 0 or n in grid.failed:
                run.bold = paragraph.paragraph_format.keep_with_next = True
                _shade(cell._tc.get_or_add_tcPr(), "EEEEEE" if n < 0 else _FILLS["fail"])
    document.add_paragraph(style="Cell")


def _paragraph(document: Any, block: Paragraph) -> None:
    paragraph = document.add_paragraph()
    run = paragraph.add_run(block.text)
    run.bold = block.role in STRESSED
    if block.role == "small":
        run.font.size = Pt(8)
    if block.role in _FILLS:
        _shade(paragraph._p.get_or_add_pPr(), _FILLS[block.role])


def _working(document: Any, block: Working) -> None:
    paragraph = document.add_paragraph()
    paragraph.paragraph_format.space_before = Pt(6)
    paragraph.add_run(block.label).bold = True
    paragraph.add_run(f" [{block.source}]").font.size = Pt(8)
    numbered: list[tuple[int, Box | None]] = [
        (n, line) for box in block.lines for n, line in enumerate(lines(box, _EQUATION_WIDTH))
    ]
    for n, line in numbered or [(0, None)]:
        paragraph.paragraph_format.keep_with_next = True
        paragraph = document.add_paragraph(block.sentence)
        paragraph.paragraph_format.left_indent = Mm(14 if n else 6)
        if line is not None:
            paragraph._p.append(parse_xml(omml(line, continued=n > 0)))


def _picture(document: Any, block: Picture, lang: Language) -> None:
    document.add_picture(png(block.chart, lang), width=Inches(WIDTH_INCHES))
    document.paragraphs[-1].paragraph_format.keep_with_next = True
    document.add_paragraph(block.caption).alignment = WD_ALIGN_PARAGRAPH.CENTER


def docx(sheet: Sheet, lang: Language) -> bytes:
    """The file's content."""
    document = _blank(sheet, lang)
    for block in blocks(sheet, lang, linear=False):
        if isinstance(block, Heading):
            document.add_heading(block.text, block.level)
        elif isinstance(block, Paragraph):
            _paragraph(document, block)
        elif isinstance(block, Grid):
            _grid(document, block)
        elif isinstance(block, Working):
            _working(document, block)
        else:
            _picture(document, block, lang)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()
