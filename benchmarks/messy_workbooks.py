"""How many messy workbooks, each drawn from a seed and a known table, are read rightly with no flag."""

import argparse
import re
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from messy.files import as_text, save
from messy.scoring import OUTCOMES, Score, empty_warehouse, score
from messy.workbooks import draw_workbook

LEAST_READ = 0.9
MESSAGES_SHOWN = 15


def trial(seed: int, warehouse: Path, keep: Path | None) -> tuple[list[str], Score]:
    workbook = draw_workbook(seed)
    result = score(workbook, warehouse)
    if keep:
        folder = keep / result.outcome / str(seed)
        folder.mkdir(parents=True, exist_ok=True)
        save(workbook, folder)
    return workbook.features, result


def show(seed: int, warehouse: Path) -> None:
    workbook = draw_workbook(seed)
    truth, result = workbook.truth, score(workbook, warehouse)
    print(as_text(workbook))
    print(f"\nFeatures: {', '.join(workbook.features)}")
    print(f"\nTruth: {truth.kind}, {truth.country}, in {truth.unit}, by {', '.join(truth.levels)}")
    for key, amount in truth.amounts.items():
        print("   ", *key, amount, sep=" | ")
    print(f"\n{result.printed}\nOutcome: {result.outcome}\n{result.reason}")


def pattern_of(refusal: str) -> str:
    """A refusal without its place, names and numbers."""
    cause = re.sub(r"^Error: \S+\.(xlsx|csv)(, (sheet '[^']*'|(rows?|lines?|columns?) \w+))*:? ?", "", refusal)
    return re.sub(r"\d+", "N", re.sub(r"'[^']*'", "'…'", cause.partition("\n")[0]))[:110]


def summarise(trials: dict[int, tuple[list[str], Score]]) -> bool:
    seeds, by_feature, refusals = defaultdict(list), defaultdict(Counter), defaultdict(list)
    for seed, (features, result) in trials.items():
        seeds[result.outcome].append(seed)
        for feature in features:
            by_feature[feature][result.outcome] += 1
        if result.outcome == "refused":
            refusals[pattern_of(result.reason)].append(seed)
    for outcome in OUTCOMES:
        examples = f"  seeds {seeds[outcome][:25]}" if outcome in ("misread", "crash") and seeds[outcome] else ""
        print(f"{outcome:8}{len(seeds[outcome]):6}{len(seeds[outcome]) / len(trials):8.1%}{examples}")
    print(f"\n{'feature':32}{'files':>6}{'failed':>8}{'misread':>9}")
    for feature, counts in sorted(by_feature.items(), key=lambda item: item[1]["read"] / item[1].total()):
        print(f"{feature:32}{counts.total():6}{1 - counts['read'] / counts.total():8.0%}{counts['misread']:9}")
    print(f"\n{'files':>5}{'seed':>7}  refusal")
    for pattern, found in sorted(refusals.items(), key=lambda item: -len(item[1]))[:MESSAGES_SHOWN]:
        print(f"{len(found):5}{found[0]:7}  {pattern}")
    return not seeds["misread"] and not seeds["crash"] and len(seeds["read"]) >= LEAST_READ * len(trials)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save each file as DIR/OUTCOME/SEED/NAME")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--show", type=int, nargs="+", metavar="SEED", help="print a file, its truth and its outcome")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        warehouse = empty_warehouse(Path(folder))
        if options.show:
            for seed in options.show:
                show(seed, warehouse)
            return 0
        seeds, start = range(options.first_seed, options.first_seed + options.files), time.perf_counter()
        with ProcessPoolExecutor(options.workers, get_context("spawn")) as pool:
            results = pool.map(partial(trial, warehouse=warehouse, keep=options.keep), seeds)
            trials = dict(zip(seeds, results, strict=True))
    print(f"{len(trials)} files in {time.perf_counter() - start:.0f} s\n")
    return 0 if summarise(trials) else 1


if __name__ == "__main__":
    sys.exit(main())
