"""The readers of tables, given damaged input. Anything but a result or a refusal is a fault.

    python benchmarks/fuzz_tables.py --target workbook --seconds 600
    python benchmarks/fuzz_tables.py --target workbook --case 1234

A case follows from the seed and its number, so `--case` repeats one, with its traceback. The cases run in a second
process, with its memory capped, because a hang or an abort in Rust cannot be caught from inside.
"""

import argparse
import io
import multiprocessing
import re
import resource
import sys
import time
import traceback
import zipfile
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import polars as pl
import xlwt

from assess import vocabulary
from assess.errors import Refusal
from assess.readers.sheets import dates, numbers
from assess.readers.sheets.delimited import read_delimited
from assess.readers.sheets.workbooks import read_workbook
from assess.readers.table_files import read_tables
from assess.readers.tables import labels
from assess.readers.tables.kinds import KINDS
from assess.readers.tables.options import ReadOptions
from assess.source_file import SourceFile

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from made_up import text, xlsx
from open_document import cell, ods, row

CASE_SECONDS = 20
MEMORY_BYTES = 5_000_000_000
GRIDS: list[list[list[Any]]] = [
    [["Año", "Mes", "Especie", "Toneladas"], [2023, 1, "Sardina común", 1250.5], [2024, "dic", "Jurel", 3]],
    [["Desembarque 2024 (t)"], [], ["Especie", "Ene", "Feb", "Total"], ["Jurel", 1, 2, 3], ["Total", 1, 2, 3]],
    [["Especie", "Flota", 2022, 2023], ["Jurel", "Artesanal", "1.455", "-"], ["Jurel", "Industrial", "2,5", 7]],
    [["fecha", "especie", "talla (cm)", "n"], ["15/03/2024", "Jurel", 10.5, 3], ["2024-04", "Jurel", "42+", 1]],
    [["año", "especie", "biomasa", "cv"], [2023, "Jurel", 5000, "20%"], [2024, "Jurel", 6000, "30%"]],
]
WORDS = [
    *[
        "0",
        "-1",
        "1e999",
        "1e-999",
        "2.023E+03",
        "1.234,5",
        "1,234.5",
        "45366",
        "20240315",
        "202413",
        "31/02/2024",
        "99:99",
        "T25:61",
        "12:00pm",
    ],
    *[
        "²",
        "①",
        "٣",
        "½",
        "ß",
        "İ",
        "\u2060",
        "\u2063",
        "\ufeff",
        "\x00",
        "nan",
        "inf",
        "#N/A",
        "S/I",
        "-",
        "%",
        "+",
        "(",
        ")",
        "/",
        ".",
        ",",
        ";",
        ":",
        '"',
        "'",
        "*",
        "^",
        "$",
        "[",
        "\\",
        "{}",
    ],
    *[
        "Total",
        "Año",
        "mes",
        "enero",
        "sept",
        "de",
        "semestre",
        "S1",
        "VIII",
        "región",
        "Jurel",
        "machos",
        "kg",
        "cm",
        "toneladas",
        "talla",
        "2024",
    ],
    *("", " ", "\n", "9" * 30, "9" * 5000, "a" * 5000, "1 " * 2000),
]
EDGES = [0, 1, 2, 255, 256, 16_384, 65_535, 1_048_576, 2**31 - 1, 2**32 - 1, 2**32, 10**20, -1]
PARSERS = [
    *(dates.parse_year, dates.parse_month, dates.parse_period, labels.split_unit),
    *(vocabulary.species_name, vocabulary.region_name, vocabulary.fleet_name),
    *(parser for name, parser in vars(labels).items() if name.startswith("parse_")),
]


def mutated(random: Random, content: bytes) -> bytes:
    for _ in range(random.randint(1, 4)):
        start = random.randint(0, len(content))
        end = start + random.choice([0, 0, 1, 1, 2, 8, 60])
        repeated = content[start:end] * random.choice([2, 50, 2000])
        piece = random.choice([b"", random.randbytes(1), random.choice(WORDS).encode(), repeated])
        content = content[:start] + piece + (content[end:] if random.random() > 0.03 else b"")
    return content


def overwritten(random: Random, content: bytes) -> bytes:
    """In place, since a shift in a binary file only ever breaks its container."""
    changed = bytearray(content)
    used = [index for index, byte in enumerate(content) if byte not in (0, 32, 255)]
    for _ in range(random.randint(1, 4)):
        start, size = random.choice(used) + random.randint(0, 3), random.choice([1, 2, 4])
        value = random.choice([*EDGES, random.getrandbits(32), random.getrandbits(4)])
        changed[start : start + size] = (value % 256**size).to_bytes(size, "little")
    return bytes(changed)


def mutated_xml(random: Random, content: bytes) -> bytes:
    for _ in range(random.randint(1, 3)):
        pattern = random.choice([rb'(?<=["A-Z>])\d+', rb'(?<==")[^"]*', rb"<[^>]*>", rb' [\w:-]+="[^"]*"'])
        if not (found := list(re.finditer(pattern, content))) or random.random() < 0.1:
            return mutated(random, content)
        one = random.choice(found)
        pieces = [b"", random.choice(found)[0], one[0] * 2, b"%d" % random.choice(EDGES), random.choice(WORDS).encode()]
        content = content[: one.start()] + random.choice(pieces) + content[one.end() :]
    return content


@cache
def workbooks() -> list[bytes]:
    def finish(book: Any) -> None:
        sheet = book.worksheets()[0]
        sheet.merge_range("A5:A6", 2024)
        sheet.write_row("B5", [date(2024, 3, 4), "=1+1", True])
        sheet.write_formula("D6", "=D2", None, "")
        sheet.set_row(2, options={"hidden": True})
        sheet.set_column("B:B", options={"hidden": True})

    book, old = xlwt.Workbook(), io.BytesIO()
    for name, grid in zip("ab", GRIDS, strict=False):
        sheet = book.add_sheet(name)
        for line, values in enumerate(grid):
            for position, value in enumerate(values):
                sheet.write(line, position, value)
        sheet.write_merge(6, 7, 0, 0, 2024)
        sheet.write(6, 1, xlwt.Formula("1+1"))
        sheet.write(6, 2, date(2024, 3, 4), xlwt.easyxf(num_format_str="dd/mm/yyyy"))
        sheet.row(2).hidden = sheet.col(1).hidden = True
    book.save(old)
    odd_rows = [
        '<table:table-column table:number-columns-repeated="2" table:visibility="collapse"/>',
        row([cell(2024, 'table:number-rows-spanned="2"'), cell(None, 'table:formula="of:=1+1"')]),
        row(["<table:covered-table-cell/>", cell(5, 'table:number-columns-repeated="3"')]),
        row([1, '<table:table-cell office:value-type="date" office:date-value="2024-03-04"/>']),
        row([cell(None, 'table:number-columns-repeated="9"')], 'table:number-rows-repeated="4"'),
        row(['<table:table-cell office:value-type="string"><text:p>a<text:s text:c="2"/></text:p></table:table-cell>']),
        row([1, "a"], 'table:number-rows-repeated="2" table:visibility="filter"'),
    ]
    return [xlsx({"a": GRIDS[0], "b": GRIDS[1]}, finish), old.getvalue(), ods([*GRIDS[0], *odd_rows])]


def delimited(random: Random) -> None:
    written = text(random.choice(GRIDS), random.choice(",;\t| "), quoting=random.randint(0, 1))
    content = written.encode(random.choice(["utf-8", "utf-8-sig", "cp1252", "cp850", "mac_roman", "utf-16"]))
    stated = random.choice([None] * 20 + ["cp850", "utf-16", "utf-7", "idna", "hex", "unicode_escape", "none", "\0"])
    read_delimited(SourceFile("file", mutated(random, content), stated))


def workbook(random: Random) -> None:
    content = random.choice(workbooks())
    if content.startswith(b"PK") and random.random() < 0.9:
        out = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as copy:
            names = source.namelist()
            chosen = random.choices(names, [12 if re.search(r"sheet1|content\.", name) else 1 for name in names])[0]
            for name in names:
                copy.writestr(name, mutated_xml(random, source.read(name)) if name == chosen else source.read(name))
        content = out.getvalue()
    else:
        content = overwritten(random, content)[: None if random.random() < 0.95 else random.randint(8, len(content))]
    read_workbook(SourceFile("file", content), [])


def _cell(random: Random) -> str:
    if random.random() < 0.5:
        return random.choice(["", " ", "/", "-"]).join(random.choices(WORDS, k=random.randint(1, 4)))
    value = random.choice([value for values in random.choice(GRIDS) for value in values])
    return mutated(random, str(value).encode()).decode(errors="ignore")


def cells(random: Random) -> None:
    texts = [_cell(random) for _ in range(10)]
    for one in texts:
        for parser in PARSERS:
            with suppress(ValueError):
                parser(one)
        with suppress(ValueError):
            dates.parse_period(one, "month-first", from_1904=True)
    dates.may_be_month_first(texts)
    found = numbers.readings(pl.Series(texts))
    numbers.marks_shown(found)
    settled = numbers.settle(found, random.choice([None, "point", "comma"]), 1e7, whole=random.random() < 0.5)
    assert settled.filter(pl.col("problem").is_null())["value"].drop_nulls().is_between(0, 1e7).all()


def tables(random: Random) -> None:
    grid = [list(values) for values in random.choice(GRIDS) + random.choice([[], [], *GRIDS])]
    for _ in range(random.randint(0, 4)):
        values = random.choice(grid)
        start = random.randint(0, len(values))
        values[start : start + random.randint(0, 1)] = random.choice([[], [random.choice(WORDS)], [_cell(random)]])
        if random.random() < 0.2:
            grid.insert(random.randint(0, len(grid)), list(values))
    fields = [one.name for one in random.choice(list(KINDS.values())).fields]
    offered: dict[str, Any] = {
        "kind": random.choice(list(KINDS)),
        "cell_range": random.choice(["A1:C3", "B:D", "A2:D", "C3", "D9:A1", "A0:B" + "9" * 30, _cell(random)]),
        "header": random.choices([*fields, "", "2024"], k=random.randint(1, 5)),
        "columns": {random.choice(fields): random.choice(["", "A", "D", "B:D", "Z", "Especie"]) for _ in range(2)},
        "values": {random.choice(fields): random.choice(WORDS)},
        "defaults": {"species": "Jurel", "year": "2024"},
        "fills_down": True,
        "decimal": random.choice(["point", "comma"]),
        "dates": "month-first",
    }
    options = ReadOptions(**{name: value for name, value in offered.items() if random.random() < 0.15})
    is_text = random.random() < 0.8
    content = text(grid, ";").encode() if is_text else xlsx([[value or None for value in values] for values in grid])
    read_tables(SourceFile("file", content), options)


TARGETS = {target.__name__: target for target in (delimited, workbook, cells, tables)}


def run_case(target: str, seed: int, case: int) -> None:
    with suppress(Refusal):
        TARGETS[target](Random(f"{seed} {case}"))


def run_cases(target: str, seed: int, case: Any, faults: Any, end: float) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    seen = set()
    while time.time() < end:
        try:
            run_case(target, seed, case.value)
        except BaseException as error:  # a panic in Rust is not an Exception
            faults.value += 1
            frames = traceback.extract_tb(error.__traceback__)
            last = next((frame for frame in reversed(frames) if "/src/assess/" in frame.filename), frames[-1])
            if (place := f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}") not in seen:
                seen.add(place)
                print(f"case {case.value}: {place}: {str(error)[:150]!r}", flush=True)
        case.value += 1


def fuzz(target: str, seed: int, seconds: float) -> int:
    context = multiprocessing.get_context("spawn")
    case, faults, end = context.RawValue("q", 0), context.RawValue("q", 0), time.time() + seconds
    while time.time() < end:
        worker = context.Process(target=run_cases, args=(target, seed, case, faults, end))
        worker.start()
        before = -1
        while worker.is_alive() and case.value != before:
            before = case.value
            worker.join(CASE_SECONDS)
        if worker.exitcode != 0:
            print(f"case {case.value}: {'a hang' if worker.is_alive() else 'an abort'}", flush=True)
            worker.kill()
            worker.join()
            case.value, faults.value = case.value + 1, faults.value + 1
    print(f"{target}: {case.value:,} cases in {seconds:g} s, with {faults.value:,} faults")
    return faults.value


if __name__ == "__main__":
    flags = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    flags.add_argument("--target", choices=TARGETS, required=True)
    flags.add_argument("--seconds", type=float, default=600)
    flags.add_argument("--seed", type=int, default=0)
    flags.add_argument("--case", type=int)
    given = flags.parse_args()
    if given.case is not None:
        run_case(given.target, given.seed, given.case)
    else:
        sys.exit(bool(fuzz(given.target, given.seed, given.seconds)))
