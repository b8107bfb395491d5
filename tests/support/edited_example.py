"""The guide's simulated stock, in tables that a test edits before it loads them."""

from pathlib import Path

import polars as pl
from helpers import replace_in

DATA = Path(__file__).parents[2] / "docs/ejemplo"
TABLES = ("desembarques", "indices", "tallas", "biologia")
PEZ = ("--stock", "pez", "--year", 2024)
NEXT = ("--stock", "pez", "--year", 2025)
# At 10 % risk, for the unchanged tables. The tutorial prints both, and test_guide.py holds them against the truth.
CBA_2024, CBA_2025 = 10_380, 9_024
YEAR, LENGTH, FISH, TONNES, INDEX = map(pl.col, ("año", "talla_cm", "frecuencia", "toneladas", "índice"))
IS_CPUE, IS_FLEET = pl.col("serie") == "cpue", pl.col("fuente") == "fleet"


def read(name):
    return pl.read_csv(DATA / f"{name}.csv", skip_rows=1)


def where(condition, column, value):
    return pl.when(condition).then(value).otherwise(column).alias(column.meta.output_name())


class EditedExample:
    def __init__(self, folder, model="age"):
        self.folder, self.edition = folder, PEZ
        self.tables = {name: read(name) for name in TABLES}
        folder.run("new", *PEZ, "--name", "Pez inventado", "--model", model)
        self.set("fit.starts = 1")

    def change(self, name, *columns, **named):
        self.tables[name] = self.tables[name].with_columns(*columns, **named)

    def remove(self, name, *conditions):
        self.tables[name] = self.tables[name].remove(*conditions)

    def by_fleet(self):
        industrial = (TONNES * 0.7).cast(int)
        parts = {"Industrial": industrial, "Artesanal": TONNES - industrial}
        rows = self.tables["desembarques"]
        self.tables["desembarques"] = pl.concat(
            rows.select(YEAR, flota=pl.lit(fleet), toneladas=part) for fleet, part in parts.items()
        )

    def with_a_larger_mesh(self):
        """From 2020, when the CPUE ends."""
        kept = (FISH / (1 + (-(LENGTH - 34) / 2).exp()) + 0.5).floor().cast(int)
        self.change("tallas", where(IS_FLEET & (YEAR >= 2020), FISH, kept))
        self.remove("indices", IS_CPUE, YEAR >= 2020)
        self.define("[model.selectivity.fleet]", "[model.selectivity.fleet]\nchanges = [2020]")

    def define(self, old, new):
        replace_in(self.folder.path / "stocks/pez/stock.toml", old, new)

    def set(self, line):
        path = self.folder.path / f"stocks/pez/editions/{self.edition[-1]}.toml"
        path.write_text(f"{line}\n{path.read_text(encoding='utf-8')}", encoding="utf-8")

    def files(self):
        return [self.folder.write(f"{name}.csv", rows.write_csv()) for name, rows in self.tables.items()]

    def load(self, flags=PEZ):
        return self.folder.run("ingest", *self.files(), *flags)

    def next_year(self):
        self.load()
        self.folder.run("new", *NEXT)
        names = ("desembarques_2024_revisado", "indices_2024", "tallas_2024")
        self.folder.run("ingest", *(DATA / f"{name}.csv" for name in names), *NEXT)
        self.edition = NEXT

    def ingest(self, rows, *flags):
        return self.folder.ingest("more.csv", rows.write_csv(), *self.edition, *flags)

    def fit(self, *flags):
        return self.folder.run("fit", *self.edition, *flags)

    def report(self):
        return self.folder.write_up(*self.edition, "--no-diagnostics")

    def refusal(self):
        return self.folder.refusal("fit", *self.edition)

    def table(self, name):
        return self.folder.table(self.edition, name)

    def caution(self, kind, **columns):
        return self.table("cautions").filter(caution=kind, **columns).row(by_predicate=pl.lit(True), named=True)

    @property
    def cba(self):
        return self.table("cba").filter(scenario="base", risk=0.1)["cba_t"][0]

    @property
    def status(self):
        return self.table("status").row(-1, named=True)

    @property
    def opening(self):
        return self.folder.opening(self.edition)
