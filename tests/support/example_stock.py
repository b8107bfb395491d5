"""The simulated stock of docs/ejemplo: simulation.py's, ten times as long, six years earlier, and with noise.

Run it to write those files again.
"""

from pathlib import Path

import numpy as np
import polars as pl
from simulation import YEARS, simulate

FOLDER = Path(__file__).parents[2] / "docs" / "ejemplo"
EARLIER, HEAVIER = 6, 14
LAST_YEAR = YEARS[-1] - EARLIER
TYPING_SLIP = 1.5  # on the last landings, until they are revised
TRUTH = simulate(sexes=("combined",), recruitment=np.exp(np.random.default_rng(3).normal(0, 0.3, len(YEARS))))


def files():
    random, data, year = np.random.default_rng(1), TRUTH.data, (pl.col("year") - EARLIER).alias("año")
    errors = np.exp(random.normal(0, 0.1, data.indices.height))
    value = (pl.col("value") * HEAVIER * errors).round_sig_figs(4)
    counts = [
        random.multinomial(400, sample["frequency"] / sample["frequency"].sum())
        for sample in data.lengths.partition_by("source", "year")
    ]
    tables = {
        "desembarques": data.landings.select(year, toneladas=(pl.col("tonnes") * HEAVIER).round().cast(int)),
        "indices": data.indices.select(year, serie="series", índice=value, cv=0.15),
        "tallas": data.lengths.select(
            year, fuente="source", talla_cm=pl.col("length_mm").cast(int), frecuencia=np.concatenate(counts)
        ),
    }
    found = {
        "biologia": data.biology.select(
            talla_cm=pl.col("length_mm").cast(int),
            peso_g=(pl.col("weight_g") * HEAVIER).round(1),
            madurez=pl.col("maturity").round(3),
        )
    }
    for name, rows in tables.items():
        found |= {name: rows.filter(pl.col("año") < LAST_YEAR), f"{name}_{LAST_YEAR}": rows.filter(año=LAST_YEAR)}
    last = found[f"desembarques_{LAST_YEAR}_revisado"] = found[f"desembarques_{LAST_YEAR}"]
    found[f"desembarques_{LAST_YEAR}"] = last.with_columns((pl.col("toneladas") * TYPING_SLIP).cast(int))
    return {f"{name}.csv": "Datos simulados\n" + rows.write_csv() for name, rows in found.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in files().items():
        (FOLDER / name).write_text(text, encoding="utf-8")
