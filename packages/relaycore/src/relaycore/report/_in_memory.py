"""A workbook built in memory. On its own, openpyxl puts each sheet through a temporary file."""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


class _Page(WorksheetWriter):
    def cleanup(self) -> None:
        """There is no file to remove."""


class _Archive(ZipFile):
    def write(self, filename: Any, arcname: Any = None, *_: Any, **__: Any) -> None:
        self.writestr(arcname, filename.getvalue())


def begin_rows(page: Any) -> None:
    """Make a write-only sheet ready for rows, once its widths and panes are set."""
    page._writer = _Page(page, io.BytesIO())
    page._writer.write_top()


def workbook_bytes(book: Any) -> bytes:
    """The file of a workbook whose sheets were all begun here."""
    buffer = io.BytesIO()
    ExcelWriter(book, _Archive(buffer, "w", ZIP_DEFLATED)).save()
    return buffer.getvalue()
