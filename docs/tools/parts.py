"""What the pages print at build time. A page includes this file once, in a hidden block."""

import inspect
import shlex
import subprocess
import sys
from html import escape
from typing import Any, Literal, get_args, get_origin

import attrs

from relaycore import Result
from relaycore.i18n._text import Amount, show
from relaycore.inputs._echo import default_of, leaf_of
from relaycore.inputs._fields import describe, key_of
from relaycore.report import _plain as plain
from relaycore.report.charts._files import svg
from relaycore.report.document._blocks import Grid
from relaycore.report.document._front import checks_grid
from relaycore.report.document._tables import table_blocks
from relaycore.report.equations import _layout as layout
from relaycore.report.equations import _maths as maths
from relaycore.sheet._formula import Formula

EXAMPLES = "docs/examples"


def grid(header: list[str], rows: list[list[str]]) -> None:
    """A table of ready Markdown."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |")
    print()


def formulas(*items: Formula[..., Any], tag: str = "") -> None:
    """Formulas as the code has them, each under its first sentence and its source."""
    print(f"<style>{maths.MATHML_STYLE}</style>")
    for item in items:
        name, body = (
            layout.lay_out(node, "en")
            for node in (item._symbol("return", tag), item._symbolic(tag))
        )
        line = maths.mathml(layout.row(name, layout.Atom("sign", "="), body))
        about = escape((inspect.getdoc(item) or "").partition("\n")[0]).replace("`", "")
        source = escape(str(item.source))
        print(
            f'<div class="formula"><p>{about} <small>[{source}]</small></p><div>{line}</div></div>'
        )


def _takes(field: Any) -> str:
    kind, hints = describe(field).kind, (field.type, *get_args(field.type))
    choices = [choice for hint in hints if get_origin(hint) is Literal for choice in get_args(hint)]
    if choices:
        return ", ".join(f'`"{choice}"`' for choice in choices)
    if bool in hints:
        return "`true`, `false`"
    if int in hints:
        return "a whole number"
    if kind:
        return str(kind.name) if kind.bare else f'{kind.name}, as `"{kind.example}"`'
    return "text" if field.type in (str, str | None) else "see the text"


def _shown_default(field: Any) -> str:
    default = default_of(field)
    if default is attrs.NOTHING:
        return "**needed**"
    if default in (None, (), "", {}) or attrs.has(type(default)):
        return "—"
    leaf = leaf_of(default, describe(field).kind)
    return (
        show(Amount(leaf.value, leaf.unit), "en") if isinstance(leaf, Amount) else str(leaf).lower()
    )


def keys(cls: Any) -> None:
    """The keys of one table of a case file."""
    rows = [
        [f"`{key_of(f)}`", str(describe(f).label), _takes(f), _shown_default(f)]
        for f in attrs.fields(cls)
    ]
    grid(["Key", "Meaning", "Takes", "Default"], rows)


def defaults(*classes: Any, only: str = "") -> None:
    """Coefficients with their defaults and sources; those whose source has the word `only`."""
    fields = [
        f
        for cls in classes
        for f in attrs.fields(cls)
        if only in str(describe(f).source or "") and describe(f).source
    ]
    rows = [
        [f"`{key_of(f)}`", str(describe(f).label), _shown_default(f), str(describe(f).source)]
        for f in fields
    ]
    grid(["Key", "Meaning", "Default", "Source"], rows)


def command(line: str, *, until: str = "1. Inputs", status: int = 0) -> None:
    """A command, run on the examples, and the top of what it prints."""
    words = [sys.executable, "-m", *shlex.split(line)]
    done = subprocess.run(words, cwd=EXAMPLES, capture_output=True, encoding="utf-8")
    if done.returncode != status:
        raise RuntimeError(done.stderr)
    top = done.stdout.partition(f"\n{until}\n")[0].rstrip()
    print(f"```console\n$ {line}\n{top}\n...\n```")


def table(result: Result, key: str, *, part: int | None = None) -> None:
    """A result's table as its report has it; of a wide one, perhaps one part."""
    blocks = table_blocks(result.sheet.tables[key], "en")
    grids = [block for block in blocks if isinstance(block, Grid)]
    for block in grids if part is None else [grids[part]]:
        print(plain.markdown_grid(block), end="\n\n")


def checks(result: Result) -> None:
    """A result's checks."""
    print(plain.markdown_grid(checks_grid(list(result.sheet.checks.values()), "en")))


def figure(result: Result, key: str) -> None:
    """One of a result's figures."""
    chart = result.sheet.charts[key]
    caption = f"<figcaption>{escape(str(chart.caption))}</figcaption>"
    print(f"<figure>{svg(chart, 'en')}{caption}</figure>")
