"""Tables transcribed from published reports: CSV with the warehouse's columns, and # lines that cite the source."""

import polars as pl

from assess.source_file import SourceFile

READER = "bundled"


def read_bundled_table(file: SourceFile) -> pl.DataFrame:
    return pl.read_csv(file.text.encode(), comment_prefix="#", infer_schema_length=None)
