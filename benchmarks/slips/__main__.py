"""Ordinary slips in the inputs of 20 simulated stocks: how many of the harmful ones are caught, and the false alarms.

Run it from the repository's root: python -m benchmarks.slips
"""

import argparse
import csv
import os
import sys
from pathlib import Path

from .cases import run_cases
from .catalogue import SLIPS
from .stocks import STOCKS
from .summary import csv_row, print_clean, print_slips


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.slips", description=__doc__)
    parser.add_argument("--workers", type=int, default=1, help="processes")
    parser.add_argument("--draw", type=int, default=0, help="another number gives other random errors")
    for flag, names, count, words in (
        ("--stocks", list(STOCKS), "+", "some of: %(choices)s"),
        ("--slips", list(SLIPS), "*", "none, for the clean stocks alone, or some of: %(choices)s"),
    ):
        parser.add_argument(flag, nargs=count, choices=names, default=names, metavar="NAME", help=words)
    parser.add_argument("--out", type=Path, default=os.devnull, metavar="FILE.csv", help="a row for each case")
    return parser.parse_args()


def main() -> None:
    options, cases = _options(), []
    with options.out.open("w", newline="", encoding="utf-8", buffering=1) as file:
        writer = csv.writer(file)
        for case in run_cases(options.stocks, options.slips, options.workers, options.draw):
            row = csv_row(case)
            writer.writerows([row.values()] if cases else [row.keys(), row.values()])
            print(row["stock"], row["slip"], row["verdict"], f"{row['seconds']} s", file=sys.stderr)
            cases.append(case)
    print_clean([case for case in cases if not case.slip])
    if slipped := [case for case in cases if case.slip]:
        print_slips(slipped)


if __name__ == "__main__":
    main()
