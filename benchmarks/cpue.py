"""The Gamma model on simulated hauls with 120 levels, beside statsmodels' GLM."""

import sys
import tempfile
from pathlib import Path

import polars as pl
from timing import ASSESS, compare

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from helpers import Folder
from logbook_truth import STOCK, set_up, simulate

VESSELS = 96  # with 10 years, 12 months and 2 areas
PEER = """
import sys, pandas as pd, statsmodels.api as sm, statsmodels.formula.api as smf
hauls = pd.read_csv(sys.argv[1], parse_dates=["landed_at"]).query("catch_kg > 0")
hauls = hauls.assign(year=hauls.landed_at.dt.year, month=hauls.landed_at.dt.month)
gamma = sm.families.Gamma(sm.families.links.Log())
smf.glm("catch_kg ~ C(year) + C(vessel_code) + C(month) + area", hauls, family=gamma).fit()
"""


def main() -> None:
    cases = {}
    with tempfile.TemporaryDirectory() as root:
        for count in (25_000, 250_000):
            folder = Folder(Path(root) / str(count))
            set_up(folder, simulate(2 * count, VESSELS).filter(pl.col("catch_kg") > 0).head(count))
            command = [*ASSESS, "cpue", *STOCK, "--dir", str(folder.path)]
            cases |= {
                f"`assess cpue`, {count:,} hauls": command,
                f"the same with `--no-pdf`, {count:,}": [*command, "--no-pdf"],
                f"peer: one statsmodels fit, {count:,}": [sys.executable, "-c", PEER, str(folder.path / "hauls.csv")],
            }
        compare(cases)


if __name__ == "__main__":
    main()
