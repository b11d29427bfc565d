"""A reader's desk: a folder with the examples in it, where the pages' commands are run."""

import contextlib
import csv
import importlib
import io
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl

import ret670

DOCS = Path(__file__).resolve().parent.parent
INPUTS = (DOCS / "examples", DOCS / "tutorials" / "files")


@contextlib.contextmanager
def at_a_desk() -> Iterator[None]:
    """Work in a new folder that has a copy of every example."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for source in INPUTS:
            for file in source.glob("*.*"):
                shutil.copy(file, folder)
        _save_as_workbook(Path("district.csv"))
        yield


def _save_as_workbook(table: Path) -> None:
    book = openpyxl.Workbook()
    sheet = book.active
    for row in csv.reader(table.read_text("utf-8").splitlines()):
        sheet.append([float(cell) if cell.replace(".", "").isdigit() else cell for cell in row])
    for column in sheet.columns:
        sheet.column_dimensions[column[0].column_letter].width = len(column[0].value) + 6
        if column[0].value.endswith("_ct"):
            for cell in column:
                cell.number_format = "@"
    book.save(table.with_suffix(".xlsx"))


def type_in(workbook: str, cells: dict[str, str | None]) -> None:
    """Change cells, as the reader would in Excel."""
    book = openpyxl.load_workbook(workbook)
    for address, value in cells.items():
        book.active[address] = value
    book.save(workbook)


def save_changed(case: str, copy: str, table: str, values: dict[str, str]) -> None:
    """Save a copy of a case with some keys of one table changed, as the reader would."""
    changes = {f"{table}.{key}": value for key, value in values.items()}
    Path(copy).write_text(ret670.read_case(case).with_values(changes).to_toml(), "utf-8")


def run(line: str, status: int = 0) -> str:
    """What a calculator's command prints. It must end with that exit status."""
    name, *words = shlex.split(line)
    output = io.StringIO()
    errors = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
        ended = importlib.import_module(f"{name}._cli").main(words)
    if ended != status:
        raise RuntimeError(f"{line} ended with {ended}, not {status}: {errors.getvalue()}")
    return output.getvalue() + "\n" + errors.getvalue()
