"""The report as one HTML file that needs nothing else."""

from importlib import resources

from relaycore._errors import load_extra
from relaycore.i18n._text import show
from relaycore.report._charts import REPORT_EXTRA, svg
from relaycore.report._document import blocks
from relaycore.report.equations._maths import MATHML_STYLE, mathml
from relaycore.sheet._sheet import Sheet
from relaycore.typing import Language


def html(sheet: Sheet, lang: Language, *, whole: bool = True) -> str:
    """A whole page, or only the part that a notebook shows."""
    jinja2 = load_extra("jinja2", install=REPORT_EXTRA)
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    source = resources.files(__package__).joinpath("page.html.jinja").read_text("utf-8")
    page: str = environment.from_string(source).render(
        whole=whole,
        lang=lang,
        title=" — ".join(show(part, lang) for part in (sheet.title, sheet.name) if part),
        blocks=[(type(block).__name__, block) for block in blocks(sheet, lang, linear=False)],
        mathml=mathml,
        mathml_style=MATHML_STYLE,
        svg=svg,
    )
    return page
