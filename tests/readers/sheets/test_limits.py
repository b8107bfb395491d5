"""The stated limits, each with a file that is small on disk."""

import io
import zipfile

import polars as pl
from made_up import refusal, xlsx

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
