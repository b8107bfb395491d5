"""Seeded mutations of small invented ADMB files and layouts. Each must be read or refused, and quickly.

    python benchmarks/fuzz_admb.py --seconds 600

A failure prints its case, which `--first CASE --seconds 0` runs again.
"""

import argparse
import random
import re
import signal
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

from assess.errors import Refusal
from assess.readers.admb.outputs import read_admb_outputs
from assess.source_file import SourceFile
from assess.workflow.catalogue.examples import identity
from assess.workflow.catalogue.stock_folders import Catalogue
from assess.workflow.verbs.data.ingest import Request, plan_model_inputs

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests/support/admb"
CASE_SECONDS = 10
NUMBERS = [
    *[
        "0",
        "-1",
        "1",
        "2",
        "0.5",
        "1.5",
        "7",
        "1000",
        "1001",
        "9999",
        "2012",
        "2019",
        "1e-320",
        "1e-9",
        "1e15",
        "1e308",
        "-1e308",
        "nan",
        "inf",
        "1,5",
        "1e",
        "x",
        "#",
    ],
    "9" * 400,
]
WORDS = [
    *[
        "T",
        "A",
        "L",
        "N",
        "T*L",
        "T-T-1",
        "T*T*T*T*T",
        "(T",
        "T)",
        "rest",
        "skip",
        "year",
        "ages",
        "landings",
        "cpue",
        "survey",
        "weight",
        "maturity",
        "female_share",
    ],
    *("lengths survey male", "cv landings", "timing survey", "count T", "year sampled", "landings a", "mark 1"),
    *("age_labels", "age_composition fleet", "sample_size fleet", "setting model.ages", "setting model.indices"),
    *("setting advice.zones", "setting data.pinned", "setting model.life_history.male", "weight male", "", "\\u0000"),
]
KEYS = [
    "rows = 0",
    "rows = 2",
    "columns = 0",
    "years = [2018, 2023]",
    'years = "sampled"',
    "times = 1e300",
    "plus = -5",
]
KEYS += ["missing = [0]", 'take = "mean"', 'file = "ctl"', 'columns = "rest"', 'years = ["T", "L"]']


def results() -> dict[str, str]:
    """Of a two-sex run of three years."""
    rows = {"BT": [9, 8, 7], "BD": [5, 4, 3], "BDo": [9, 9, 9]}
    report = {"YRS": [[2017, 2018, 2019]], "Fm_Fh": [[1]], "ratio_obj": [[0.45]], "BDoLP": [[10]]}
    report |= {name: [row] for name, row in rows.items()}
    report |= {name: [[1, 2, 3]] * 2 for name in ("Desemb", "CPUE", "BCRU")}
    rows |= {"Restim": [2, 3, 2], "log_Fh": [-1, -1, -2], "CBA": [1], "SSBo": [10], "log_Fref": [-1]}
    rows |= {"RPRlp": [0.5, 0.4, 0.3]}
    errors = enumerate(((name, value) for name, row in rows.items() for value in row), 1)
    lines = (" ".join(map(str, line)) for name, table in report.items() for line in ([name], *table))
    return {
        "a.rep": "\n".join(lines) + "\n",
        "a.std": "index name value std\n"
        + "".join(f"{at} {name} {value:.4e} 1.0e-01\n" for at, (name, value) in errors),
    }


def seeds() -> list[tuple[int, dict[str, str]]]:
    """Each is the year advised, and the files."""
    texts = {path.stem: path.read_text(encoding="utf-8") for path in SAMPLES.iterdir()}
    data, _, controls = texts["dos_sexos"].partition("# controles")
    lines = texts["un_sexo_por_tallas"].splitlines()
    yearly = [
        " ".join(row.split()[place] for place in (0, 1, 3, 5, 9, 2, 4, 6, 10, 7, 8, 11, 12)) for row in lines[4:12]
    ]
    one_sex = [
        *lines[:4],
        "1 2 3 4",
        lines[12],
        *yearly,
        *lines[13:],
        "0.6 0.6",
        "0.5 0.5 0.2",
        "18 0.7 8 1 0.01 0.8 1",
    ]
    one_sex += ["0.1 " * 7, "-4 -4 4 5 -5 -5 -5", "1 0.7 1", "9 0.2 9", "1 1 1 1", *["1 2012"] * 4, "3 4 -5 4 6 1 1 2"]
    return [
        (2020, {"a.dat": data, "a.ctl": controls}),
        (2020, {"a.dat": texts["dos_sexos_sin_selectividad_de_crucero"]}),
        (2020, {"a.dat": texts["un_sexo_por_tallas"], "a.ctl": texts["controles_por_tallas"]}),
        (2020, {"a.dat": "\n".join([*one_sex, "3 1 8 8", "1 0.6", "1 1 1 1 1 -3", "-999"])}),
        *[(2024, {"a.dat": texts["otro_programa"], "a.toml": texts["otro_formato"]})] * 3,
        (2020, results()),
    ]


def mutated(text: str, chance: random.Random, is_layout: bool) -> str:
    def swapped(pattern: str, new: str) -> str:
        found = chance.choice([*re.finditer(pattern, text)] or [None])
        return text[: found.start()] + new + text[found.end() :] if found else text

    lines, at = text.split("\n"), chance.randrange(len(text) + 1)
    line = chance.randrange(len(lines))
    changes = [
        *[swapped(r"-?\d[\d.e+-]*", chance.choice(NUMBERS))] * 5,
        swapped(r"-?\d[\d.e+-]*", ""),
        text[:at],
        text[:at] + chr(chance.randrange(300)) + text[at + 1 :],
        "\n".join(lines[:line] + lines[line + 1 :]),
        "\n".join(lines[: line + 1] + lines[line:]),
        "\n".join([*lines[:line], re.sub(r"[\d.]+", chance.choice(NUMBERS), lines[line]), *lines[line + 1 :]]),
    ]
    if is_layout:
        changes += [swapped(r'"[^"\n]*"', f'"{chance.choice(WORDS)}"')] * 12
        changes += [swapped(r"\{ ", f"{{ {chance.choice(KEYS)}, ")] * 8
    return chance.choice(changes)


def read(year: int, texts: dict[str, str], folder: Path) -> None:
    files = [SourceFile(name, text.encode()) for name, text in texts.items() if name != "a.toml"]
    if "a.rep" in texts:
        read_admb_outputs(files)
        return
    (layout := folder / "a.toml").write_text(texts.get("a.toml", ""), encoding="utf-8")
    request = Request("ejemplo", year, layout=layout if "a.toml" in texts else None)
    plan_model_inputs(Catalogue(folder / "stocks"), files, request, identity("ejemplo", None))


def too_slow(*_: object) -> None:
    raise TimeoutError(f"over {CASE_SECONDS} s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--first", type=int, default=0)
    asked, originals, tally = parser.parse_args(), seeds(), Counter[str]()
    case, seen = asked.first, set()
    with tempfile.TemporaryDirectory() as folder:
        for original in originals:
            read(*original, Path(folder))
        warnings.simplefilter("error", RuntimeWarning)
        signal.signal(signal.SIGPROF, too_slow)
        end = time.monotonic() + asked.seconds
        while case == asked.first or time.monotonic() < end:
            chance = random.Random(case)
            year, texts = chance.choice(originals)
            for _ in range(chance.choice([1, 1, 2, 4])):
                name = chance.choice(list(texts))
                texts = texts | {name: mutated(texts[name], chance, name == "a.toml")}
            signal.setitimer(signal.ITIMER_PROF, CASE_SECONDS)
            try:
                read(year, texts, Path(folder))
                tally["read"] += 1
            except Refusal:
                tally["refused"] += 1
            except Exception as error:
                tally["failed"] += 1
                frame = [one for one in traceback.extract_tb(error.__traceback__) if "assess" in one.filename][-1]
                if (place := f"{Path(frame.filename).name}:{frame.lineno}") not in seen:
                    seen.add(place)
                    print(f"Case {case}, at {place}: {repr(error)[:200]}", flush=True)
            signal.setitimer(signal.ITIMER_PROF, 0)
            case += 1
    print(", ".join(f"{tally[outcome]:,} {outcome}" for outcome in ("read", "refused", "failed")))
    return bool(tally["failed"])


if __name__ == "__main__":
    sys.exit(main())
