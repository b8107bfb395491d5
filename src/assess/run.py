"""The result of an assessment, as it passes from the science to the warehouse and the documents."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import polars as pl

from assess.errors import Refusal
from assess.headline import Headline

# These say where a run happened, not what it is, so they stay out of its id.
_LOCAL_KEYS = ("load_ids",)
# What qualifies a run, and is none of its results. Each command works these out anew.
QUALIFIERS = ("cautions", "data_account")
_SHORT_FORMS = {"standardised": "cpue", "eggs": "eggs", "swept_area": "survey", "simulated": "mse"}


def is_table_name(name: object) -> bool:
    """A table is written under its name, which must therefore be a plain word."""
    return isinstance(name, str) and bool(re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name))


def is_changed_by(trial: Mapping[str, Any] | None, key: str) -> bool:
    """Whether that trial sets the dotted key, a table that holds it, or a part of it."""
    changed = (one.replace('"', "") + "." for one in (trial["changes"] if trial else ()))
    # Each of these replaces its whole table.
    whole = (re.sub(r"(?<=\.)(form|kind|years?|median|mean)\.$", "", one) for one in changed)
    return any(f"{key}.".startswith(one) or one.startswith(f"{key}.") for one in whole)


@dataclass(frozen=True, repr=False)
class Run:
    """Named tidy tables, and a manifest that says where they came from."""

    tables: Mapping[str, pl.DataFrame]
    manifest: Mapping[str, Any]

    @classmethod
    def identified(cls, tables: Mapping[str, pl.DataFrame], manifest: Mapping[str, Any]) -> "Run":
        """Give the run an id that changes whenever its data, settings or results do."""
        described = {key: value for key, value in manifest.items() if key not in _LOCAL_KEYS}
        digest = hashlib.sha256(json.dumps(described, sort_keys=True).encode())
        for name in sorted(tables):
            digest.update(name.encode() + tables[name].write_csv().encode())
        return cls(
            tables,
            {"run_id": digest.hexdigest()[:12], **manifest, "fit_tables": sorted(tables), "tables": sorted(tables)},
        )

    @classmethod
    def joined(cls, runs: Sequence["Run"]) -> "Run":
        """Of a document on several stocks. Each table gains a first column, `stock`."""
        if len(runs) == 1:
            return runs[0]
        tables = {
            name: pl.concat(
                [
                    run.tables[name].select(pl.lit(run.manifest["stock"]).alias("stock"), pl.all())
                    for run in runs
                    if name in run.tables
                ],
                how="diagonal_relaxed",
            )
            for name in sorted({name for run in runs for name in run.tables})
        }
        run_id = hashlib.sha256(" ".join(run.run_id for run in runs).encode()).hexdigest()[:12]
        return cls(tables, {"run_id": run_id, "runs": [dict(run.manifest) for run in runs], "tables": list(tables)})

    def with_supplement(self, tables: Mapping[str, pl.DataFrame]) -> "Run":
        """Diagnostics follow from a run's data and settings and change none of its results, so the id stays."""
        every = {**self.tables, **tables}
        doubts = {"cautions": every["cautions"].to_dicts()} if "cautions" in tables else {}
        return Run(every, {**self.manifest, **doubts, "tables": sorted(every)})

    @property
    def run_id(self) -> str:
        return str(self.manifest["run_id"])

    @property
    def trial(self) -> Mapping[str, Any] | None:
        """A trial's `name` and `changes`. It is never an edition's advice."""
        return self.manifest.get("trial")

    @property
    def form(self) -> str:
        """Of its report: status, production, cpue, eggs, survey or mse. The first releases' runs do not name it."""
        implied = "status" if "advice" in self.manifest["settings"] else "production"
        return str(self.manifest.get("form") or _SHORT_FORMS.get(self.manifest["estimates"], implied))

    @property
    def headline(self) -> Headline:
        if not self._is_assessment:
            raise Refusal(
                f"Run {self.run_id} is not one stock's assessment, so it has no status or CBA. See its tables."
            )
        return Headline.of(self.tables, self.manifest)

    @property
    def _is_assessment(self) -> bool:
        return "runs" not in self.manifest and {"trajectory", "status", "cba"} <= set(self.tables)

    def _display(self) -> tuple[str, dict[str, str]]:
        parts = self.manifest.get("runs", [self.manifest])
        of = (" ".join(str(one[key]) for key in ("stock", "year", "milestone") if one.get(key)) for one in parts)
        title = ", ".join(filter(None, (*of, self.manifest.get("estimates"))))
        if trials := dict.fromkeys(one["trial"]["name"] for one in parts if one.get("trial")):
            title += f"; the trial {', '.join(trials)}, and not the advice"
        lines = self.headline.lines() if self._is_assessment else {}
        if "cautions" in self.tables:
            counts = self.tables["cautions"].group_by("severity", maintain_order=True).len().rows()
            lines["Cautions"] = ", ".join(f"{count} {severity}" for severity, count in counts) or "none"
        return f"Run {self.manifest.get('run_id')}: {title}", lines | {"Tables": f"{len(self.tables)}, in .tables"}

    def __repr__(self) -> str:
        title, lines = self._display()
        text = [title, *(f"  {label}: {line}" for label, line in lines.items())]
        return "\n".join("".join(one if one.isprintable() else ascii(one)[1:-1] for one in line) for line in text)

    def _repr_html_(self) -> str:
        title, lines = self._display()
        lines["Tables"] = ", ".join(sorted(self.tables))
        cell = 'style="text-align: left"'
        rows = (f"<tr><th {cell}>{escape(one)}</th><td {cell}>{escape(line)}</td></tr>" for one, line in lines.items())
        return f"<table><caption>{escape(title)}</caption>{''.join(rows)}</table>"

    def value(self, table: str, name: str) -> Any:
        """One figure from a table of `name, value` rows, or None if the run lacks it."""
        found = self.tables[table].filter(pl.col("name") == name)
        return found["value"].item() if found.height else None
