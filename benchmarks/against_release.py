"""`assess fit` beside a released commit, in alternating pairs. The release comes from git's history."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import measure, reference_data

RELEASE, PAIRS = "c0fbfe0", 11
ROOT = Path(__file__).parents[1]


def cases() -> dict[str, tuple[list[str], list[list[str]]]]:
    """Each edition's flags, and the commands that prepare it."""
    admb, found = reference_data() / "admb", {}
    for stock, year in (("langostino_uan", "2018"), ("langostino_uas", "2018"), ("sardina_austral", "2022")):
        found[f"{stock} {year}"] = ["--stock", stock, "--year", year], [["ingest", str(admb / f"{stock}_{year}/input")]]
    for stock, year in (("sardina_austral", "2014"), ("caballa_sur", "2010")):
        found[f"{stock} {year}"] = ["--stock", stock, "--year", year], []
    tables = [str(ROOT / f"docs/ejemplo/{name}.csv") for name in ("desembarques", "indices", "tallas", "biologia")]
    example = ["--stock", "ejemplo", "--year", "2024"], [["new", "--name", "Ejemplo"], ["ingest", *tables]]
    return found | {"the guide's example": example}


def main() -> None:
    with tempfile.TemporaryDirectory() as top:
        subprocess.run(f"git archive {RELEASE} src | tar -x -C {top}", shell=True, cwd=ROOT, check=True)
        subprocess.run([sys.executable, "-m", "compileall", "-q", top], check=True)
        sides = {
            name: ["env", f"PYTHONPATH={source}/src", sys.executable, "-m", "assess", "--dir", f"{top}/{name}"]
            for name, source in (("release", top), ("now", ROOT))
        }
        print(f"| `assess fit --refit` | {RELEASE} (s) | Now (s) | Ratio |\n|---|--:|--:|--:|")
        for title, (flags, preparation) in cases().items():
            for command in [*preparation, ["fit"]]:
                for assess in sides.values():
                    measure([*assess, *command, *flags], top)
            pairs = [
                [measure([*assess, "fit", "--refit", *flags], top)[0] for assess in sides.values()]
                for _ in range(PAIRS)
            ]
            before, now = map(statistics.median, zip(*pairs, strict=True))
            print(f"| {title} | {before:.2f} | {now:.2f} | {statistics.median(b / a for a, b in pairs):.2f} |")


if __name__ == "__main__":
    main()
