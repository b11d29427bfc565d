"""The report as plain text and as Markdown."""

import re
import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from relaycore.report._document import STRESSED, Block, Grid, Heading, Paragraph, Working, blocks
from relaycore.report.equations._maths import plain
from relaycore.sheet._sheet import Sheet
from relaycore.typing import Language

_WIDTH = 100


def _wrap(text: str, width: int = _WIDTH, indent: str = "") -> list[str]:
    if len(text) + len(indent) <= width and text.isprintable():
        return [indent + text]
    return textwrap.wrap(
        text,
        width,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    ) or [""]


def _widths(grid: Grid) -> list[int]:
    """Column widths that fit the page if words allow. Titles give way before cells do."""
    columns = list(zip(grid.header, *grid.rows, strict=True))
    least = [
        max(len(word) for text in column for word in ["-", *text.split()]) for column in columns
    ]
    cells = [max(low, 0, *map(len, column[1:])) for low, column in zip(least, columns, strict=True)]
    widths = [max(width, len(title)) for width, title in zip(cells, grid.header, strict=True)]
    for floors in (
        cells,
        [max(low, min(width, 24)) for low, width in zip(least, cells, strict=True)],
    ):
        while sum(widths) + 2 * len(widths) > _WIDTH:
            spare, n = max(
                (w - floor, n) for n, (w, floor) in enumerate(zip(widths, floors, strict=True))
            )
            if spare <= 0:
                break
            widths[n] -= 1
    return widths


def _text_grid(grid: Grid) -> list[str]:
    widths = _widths(grid)
    lines = []
    for cells in (grid.header, ["-" * width for width in widths], *grid.rows):
        for parts in zip_longest(*map(_wrap, cells, widths), fillvalue=""):
            aligned = zip(parts, widths, grid.numeric, strict=True)
            padded = (part.rjust(w) if right else part.ljust(w) for part, w, right in aligned)
            lines.append("  ".join(padded).rstrip())
    return lines


def _text(block: Block) -> list[str]:
    if isinstance(block, Heading):
        return [block.text, {1: "=", 2: "-", 3: "."}[block.level] * min(len(block.text), _WIDTH)]
    if isinstance(block, Grid):
        return _text_grid(block)
    if isinstance(block, Working):
        body = [f"    {plain(line)}" for line in block.lines] or _wrap(
            block.sentence, indent="    "
        )
        return [*_wrap(f"{block.label} [{block.source}]"), *body]
    assert isinstance(block, Paragraph)
    return _wrap(block.text)


def text(sheet: Sheet, lang: Language) -> str:
    """The report for a terminal."""
    return "\n\n".join("\n".join(_text(block)) for block in blocks(sheet, lang, linear=True)) + "\n"


# Entities, for the signs that not every Markdown lets a backslash escape.
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "~": "&#126;", "$": "&#36;", "=": "&#61;"}
_MARKUP = re.compile(r"[\\`*|\[\]{}#&<>~$]|(?<![^\W_])_|_(?![^\W_])|^[-+](?=[-+ ])|^=(?==)")


def escape(words: str) -> str:
    """Words that Markdown shows as they are."""
    escaped = _MARKUP.sub(lambda m: _ENTITIES.get(m[0], "\\" + m[0]), " ".join(words.split()))
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", escaped)


def markdown_grid(grid: Grid) -> str:
    """A pipe table."""

    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(map(escape, cells)) + " |"

    rule = "|" + "|".join("--:" if right else "---" for right in grid.numeric) + "|"
    return "\n".join([line(grid.header), rule, *map(line, grid.rows)])


def _markdown(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.level} {escape(block.text)}"
    if isinstance(block, Grid):
        return markdown_grid(block)
    if isinstance(block, Working):
        body = "\n".join(f"    {plain(line)}" for line in block.lines) or escape(block.sentence)
        return f"**{escape(block.label)}** ({escape(block.source)})\n\n{body}"
    assert isinstance(block, Paragraph)
    stressed = block.role in STRESSED
    return f"**{escape(block.text)}**" if stressed else escape(block.text)


def markdown(sheet: Sheet, lang: Language) -> str:
    """The report as Markdown."""
    return "\n\n".join(map(_markdown, blocks(sheet, lang, linear=True))) + "\n"
