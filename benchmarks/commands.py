"""`assess fit` and `assess report`, each beside a peer."""

import sys
import tempfile
from pathlib import Path

from timing import ASSESS, compare, measure, reference_data

PEERS = [sys.executable, str(Path(__file__).with_name("peers.py"))]


def main() -> None:
    admb = reference_data() / "admb"
    cases = {"`assess --help`": [*ASSESS, "--help"]}
    with tempfile.TemporaryDirectory() as folder:
        for unit, stock in (("north", "langostino_uan"), ("south", "langostino_uas")):
            edition = ["--stock", stock, "--year", "2018"]
            measure([*ASSESS, "ingest", str(admb / f"{stock}_2018/input"), *edition], folder)
            measure([*PEERS, "html", stock, "2018"], folder)
            cases |= {
                f"`assess fit`, {unit}": [*ASSESS, "fit", "--refit", *edition],
                f"peer: one plain SciPy start, {unit}": [*PEERS, "scipy", stock, "2018"],
                f"`assess report`, {unit}": [*ASSESS, "report", "--refit", *edition],
                f"`assess report`, {unit}, run stored": [*ASSESS, "report", *edition],
                f"peer: WeasyPrint alone, {unit}": [sys.executable, "-m", "weasyprint", f"{stock}.html", "peer.pdf"],
            }
        for stock, year in (("sardina_austral", "2014"), ("sardina_austral", "2025"), ("caballa_sur", "2010")):
            cases[f"`assess report`, {stock} {year}"] = [*ASSESS, "report", "--refit", "--stock", stock, "--year", year]
        measure([*PEERS, "html", "caballa_sur", "2010"], folder)
        cases["peer: WeasyPrint alone, caballa"] = [sys.executable, "-m", "weasyprint", "caballa_sur.html", "peer.pdf"]
        compare(cases, folder)
        north = ["--stock", "langostino_uan", "--year", "2018"]
        seconds, megabytes = measure([*ASSESS, "fit", "--refit", "--mcmc", *north], folder)
        print(f"| `assess fit --mcmc`, north, one run | {seconds:.2f} | | {megabytes:.0f} |")


if __name__ == "__main__":
    main()
