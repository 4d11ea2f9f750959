"""The workbook: a summary sheet, then a sheet for each table. Text never becomes a formula."""

import io
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from airshed.core.language import _, use_language
from airshed.core.result import STANDING_WORDS, Result
from airshed.core.storage import iso_times
from airshed.report.labels import LEVELS
from airshed.report.sheet_rows import fill_sheets

# Far below Excel's 1,048,576 rows, so that the workbook stays quick to write and to open.
MAX_SHEET_ROWS = 100_000


def write_workbook(result: Result, path: Path) -> None:
    outline, tables = io.BytesIO(), {}
    with use_language(result.language), xlsxwriter.Workbook(outline, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        _write_summary(book.add_worksheet(_("Summary")), result, bold)
        for number, (name, frame) in enumerate(result.tables.items(), 2):
            sheet = book.add_worksheet(name[:31] if name != "summary" else "summary table")
            if frame.height > MAX_SHEET_ROWS:
                sheet.write_string(0, 0, _too_long(name, frame))
            else:
                tables[number] = iso_times(frame).cast({pl.selectors.enum(): pl.String})
                _write_header(sheet, tables[number], bold)
    fill_sheets(outline, tables, path)


def _too_long(name: str, frame: pl.DataFrame) -> str:
    return _(
        "This table has {rows:,} rows, too many for a sheet. It is whole in tables/{name}.csv.",
        rows=frame.height,
        name=name,
    )


def _write_summary(sheet: Any, result: Result, bold: Any) -> None:
    groups: dict[str, list[tuple[object, ...]]] = {
        result.title: [(result.summary,)],
        _("Figures"): [(f.label, f.value, f.unit) for f in result.headline],
        _("Warnings and notes"): [(_(LEVELS[f.level]), f.message) for f in result.findings],
        _("Tables"): [
            (name, frame.height, _too_long(name, frame) if frame.height > MAX_SHEET_ROWS else "")
            for name, frame in result.tables.items()
        ],
        _("Sources"): [
            (_(STANDING_WORDS[s.standing]), s.citation, s.used_for) for s in result.sources
        ],
    }
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 2, 22)
    row = 0
    for title, lines in groups.items():
        sheet.write_string(row, 0, title, bold)
        for offset, line in enumerate(lines, 1):
            for column, value in enumerate(line):
                write = sheet.write_string if isinstance(value, str) else sheet.write_number
                write(row + offset, column, value)
        row += len(lines) + 2


def _write_header(sheet: Any, frame: pl.DataFrame, bold: Any) -> None:
    for index, column in enumerate(frame):
        longest = column.str.len_chars().max() if column.dtype == pl.String else 12
        width = max(len(column.name) + 2, longest if isinstance(longest, int) else 0)
        sheet.set_column(index, index, min(60, width + 2))
        sheet.write_string(0, index, column.name, bold)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, frame.height, frame.width - 1)
