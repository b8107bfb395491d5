"""Small files in each format, and reading them without a warehouse."""

import csv
import io

import polars as pl
import pytest
import xlsxwriter
import xlwt

from assess.errors import Refusal
from assess.readers.table_files import read_tables
from assess.readers.tables.options import ReadOptions
from assess.source_file import SourceFile


def text(rows, separator=",", **dialect):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n", **dialect).writerows(rows)
    return out.getvalue()


def _named(sheets):
    return (sheets if isinstance(sheets, dict) else {"Hoja": sheets}).items()


def xlsx(sheets, finish=lambda book: None):
    """`sheets` is a list of rows, or such lists by name."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in _named(sheets):
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        finish(book)
    return out.getvalue()


def xls(sheets):
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, rows in _named(sheets):
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for position, cell in enumerate(row):
                sheet.write(index, position, cell)
    book.save(out)
    return out.getvalue()


def parquet(rows):
    out = io.BytesIO()
    columns = {str(name): list(cells) for name, *cells in zip(*rows, strict=True)}
    pl.DataFrame(columns, strict=False).write_parquet(out)
    return out.getvalue()


FORMATS = {
    "csv": lambda rows: text(rows).encode(),
    "tsv": lambda rows: text(rows, "\t").encode(),
    "xlsx": xlsx,
    "xls": xls,
    "parquet": parquet,
}


def read(content, name="file", encoding=None, **options):
    """`content` is bytes, text, or the sheets of a workbook."""
    content = content.encode() if isinstance(content, str) else content if isinstance(content, bytes) else xlsx(content)
    return read_tables(SourceFile(name, content, encoding), ReadOptions(**options))


def values(content, fields, **options):
    """The named fields of each row, in the file's order."""
    tables = read(content, **options).tables
    return [row for table in tables for rows in table.datasets.values() for row in rows.select(fields.split()).rows()]


def _said(content, options):
    found = read(content, **options)
    return [*found.notes, *(note for table in found.tables for note in table.notes)]


def notes(content, **options):
    """All but the line that every table gets."""
    return "\n".join(note for note in _said(content, options) if not note.startswith("Unit: "))


def taken(content, **options):
    return next(note for note in _said(content, options) if note.startswith("Unit: "))


def refusal(content, **options):
    with pytest.raises(Refusal) as raised:
        read(content, **options)
    return str(raised.value)


def saved(folder, name, content):
    path = folder.write(name, "")
    path.write_bytes(content)
    return path
