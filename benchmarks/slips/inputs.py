"""A stock as its analyst holds it: settings and tables, and the files that they are written to."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from .sampling import sampled_tables
from .settings import Settings, settings_for
from .simulator import simulate
from .stocks import LAST_YEAR, Stock

KEY = "simulado"
YEAR_ADVISED = LAST_YEAR + 1


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    tables: dict[str, pl.DataFrame]

    @classmethod
    def clean(cls, stock: Stock) -> "Inputs":
        truth = simulate(stock)
        return cls(settings_for(truth), sampled_tables(truth))

    def with_tables(self, **tables: pl.DataFrame) -> "Inputs":
        return replace(self, tables=self.tables | tables)

    def write(self, folder: Path) -> list[Path]:
        """Gives the tables to load."""
        own = folder / "stocks" / KEY
        (own / "editions").mkdir(parents=True)
        lines = [f"{key} = {_toml(value)}\n" for key, value in self.settings.items()]
        (own / "stock.toml").write_text("".join(lines), encoding="utf-8")
        (own / "editions" / f"{YEAR_ADVISED}.toml").write_text('milestone = "initial"\n', encoding="utf-8")
        for name, rows in self.tables.items():
            rows.write_csv(folder / f"{name}.csv")
        return [folder / f"{name}.csv" for name in self.tables]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(inner)}" for key, inner in value.items()) + " }"
    return json.dumps(value)
