"""Bias and coverage of the production model's K, on simulated stocks with a noisy index of 20 years."""

import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from helpers import Folder
from production_truth import EDITION, YEARS, set_up, simulate

DATA_SETS = 100
TRUE_K, INDEX_CV, RECRUITMENT_SD = 50_000, 0.2, 0.2
ESTIMATED = "virgin_biomass_t = { start = 120000 }, steepness = { start = 0.5 }"


def main() -> None:
    errors, covered = [], 0
    for seed in range(DATA_SETS):
        random = np.random.default_rng(seed)
        catch, _, seen = simulate(TRUE_K, shocks=random.lognormal(0, RECRUITMENT_SD, len(YEARS)))
        with tempfile.TemporaryDirectory() as path:
            folder = Folder(Path(path))
            set_up(folder, ESTIMATED, catch, seen[-20:] * random.lognormal(0, INDEX_CV, 20), INDEX_CV)
            if (result := folder.call("fit", *EDITION)).exit_code:
                print(f"Data set {seed} failed: {result.stderr.strip()}")
                continue
            _, estimate, sd = folder.table(EDITION, "reference_points").filter(name="virgin_biomass_t").row(0)
        errors.append(estimate / TRUE_K - 1)
        covered += abs(estimate - TRUE_K) <= 1.96 * sd
    low, median, high = 100 * np.quantile(errors, [0.25, 0.5, 0.75])
    print(f"{len(errors)} of {DATA_SETS} fitted. Median bias {median:+.1f} % (quartiles {low:+.1f} to {high:+.1f}).")
    print(f"The 95 % interval covered the truth in {covered} of {len(errors)}.")


if __name__ == "__main__":
    main()
