"""A simulated egg survey of 800 stations with 1,000 bootstrap replicates, beside a plain statsmodels bootstrap."""

import sys
import tempfile
from pathlib import Path

from timing import ASSESS, compare, measure

from assess.assessment.eggs.simulate import simulate_survey

STOCK = ["--stock", "anchoveta_centro_sur"]
# Only the mortality of each stratum, on counts of the same number and with their ages given.
PEER = """
import numpy as np, statsmodels.api as sm
random = np.random.default_rng(0)
for stratum in range(2):
    age = random.uniform(0.2, 3.3, 500)
    eggs, design = random.negative_binomial(0.4, 0.4 / (0.4 + 15 * np.exp(-0.5 * age))), sm.add_constant(age)
    for drawn in random.integers(500, size=(1000, 500)):
        sm.GLM(eggs[drawn], design[drawn], sm.families.NegativeBinomial(alpha=2.5)).fit()
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, rows in simulate_survey(1, transects=50).datasets.items():
            rows.write_csv(Path(folder) / f"{name}.csv")
        measure([*ASSESS, "ingest", ".", *STOCK], folder)
        cases = {
            "`assess eggs`, 800 stations": [*ASSESS, "eggs", *STOCK],
            "the same with `--no-pdf --no-maps`": [*ASSESS, "eggs", *STOCK, "--no-pdf", "--no-maps"],
            "peer: statsmodels' bootstrap of the mortality alone": [sys.executable, "-c", PEER],
        }
        compare(cases, folder)


if __name__ == "__main__":
    main()
