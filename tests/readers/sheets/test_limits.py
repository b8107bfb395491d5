"""The stated limits, each with a file that is small on disk."""

import io
import zipfile

import polars as pl
import pytest
from made_up import refusal, text, values, xls, xlsx
from open_document import cell, ods, row

from assess.readers.sheets.dates import parse_period
from assess.readers.sheets.delimited import read_delimited
from assess.source_file import SourceFile

ROWS = [["año", "especie", "toneladas"], [2024, "Jurel", 1]]


def test_file_size(folder, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(501_000_000)
    assert "is 501 MB, and the limit is 500" in folder.refusal("ingest", tmp_path / "huge.csv")


def test_unpacked_size():
    packed = io.BytesIO(xlsx(ROWS))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("pad", "w") as member:
        for _ in range(401):
            member.write(bytes(1_000_000))
    assert "unpacks to 401 MB, and the limit is 400" in refusal(packed.getvalue())


def test_a_stray_cell_far_away():
    content = xlsx(ROWS, lambda book: book.worksheets()[0].write("XFD1000000", "x"))
    assert "reaches XFD1000000, beyond the limit of 20,000,000 cells" in refusal(content)


def test_columns_of_text():
    assert "has 1,001 columns" in refusal(",".join("a" * 1001))


def test_cells_of_text():
    assert "100,000,000 cells" in refusal("a," * 999 + "a\n" + "1,2\n" * 100_000)


def test_cells_of_parquet():
    content = io.BytesIO()
    pl.select(pl.repeat(True, 10_000_001).alias(name) for name in "abcdefghij").write_parquet(content)
    assert "has 100,000,010 cells, and the limit is 100,000,000" in refusal(content.getvalue())


def test_a_stray_cell_of_an_ods():
    far = [cell(None, 'table:number-columns-repeated="1000"'), "x"]
    content = ods([*ROWS, row([None], 'table:number-rows-repeated="89997"'), far])
    assert "sheet 'Hoja' reaches ALM90000, beyond the limit" in refusal(content)


NOTE = "x" * 32_000


@pytest.mark.parametrize(
    "save",
    [
        lambda: xlsx([[NOTE]] * 13_000),
        lambda: xls([["é" * 9000, "€" * 9000], *[[NOTE]] * 13_000]),
        lambda: ods([row([NOTE], 'table:number-rows-repeated="13000"')]),
        lambda: ods(
            [[cell(NOTE, 'table:number-rows-spanned="13001"')], row([None, 1], 'table:number-rows-repeated="13000"')]
        ),
    ],
    ids=["xlsx", "xls", "ods", "merged"],
)
def test_a_text_counts_each_time_that_it_is_used(save):
    assert "repeats text beyond the limit of 400 MB" in refusal(save())


def test_text_of_parquet():
    content = io.BytesIO()
    pl.select(note=pl.repeat(NOTE, 32_000, dtype=pl.Categorical)).write_parquet(content)
    assert "holds 1,024 MB of text, and the limit is 1,000" in refusal(content.getvalue())


@pytest.mark.parametrize("start", ["", '"a"'])
def test_fields_of_one_line(start):
    assert "line 3 has 3,000,001 columns" in refusal(text(ROWS) + start + "," * 3_000_000)


def test_blank_lines_count_unless_they_end_the_file():
    assert values(text(ROWS) + "\n" * 30_000_000, "tonnes") == [(1,)]
    assert "lines, and the limit is 20,000,000" in refusal("\n" * 20_000_000 + text(ROWS))


@pytest.mark.parametrize("quote", ["", '"'])
def test_rows_of_separators_take_no_cells(quote):
    content = f"año;especie;toneladas{';' * 900}\n2024;{quote}Jurel{quote};1\n" + ";;;\n" * 120_000
    assert read_delimited(SourceFile("file", content.encode())).cells.height == 2


def test_a_long_text_is_no_date():
    with pytest.raises(ValueError, match="is not a date"):
        parse_period("2024" + " " * 1000 + "03")
