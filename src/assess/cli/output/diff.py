"""Runs side by side, and the bridge between two."""

import json
from typing import Any

from assess.cli.output import cautions
from assess.cli.output.tables import aligned
from assess.cli.output.written import describe_files
from assess.reporting.run_folder import Written
from assess.run import Run
from assess.workflow.catalogue.toml_layers import flatten
from assess.workflow.comparison.bridge import headline
from assess.workflow.comparison.differences import SeriesChange
from assess.workflow.verbs.diff import Comparison, SideBySide
from assess.years import spans

_MOST_VALUES = 8
_STEPS = {
    "start": "the old run",
    "refit": "the same, fitted with this assess",
    "end": "the new run, as it is stored",
    "year": "the year advised",
    "search": "starting values and the search",
    "setting": "{subject}",
    "several": "together: {subject}",
    "revised": "revised {name} {span}",
    "removed": "without {name} {span}",
    "added": "new {name} {span}",
}


def describe(found: Comparison) -> str:
    data = [line for change in found.data for line in _data(change)]
    settings = [line for change in found.settings for line in _setting(*change)]
    blocks = [
        [_title("Old", found.old), _title("New", found.new)],
        [
            *cautions.outdated("the old run", found.outdated[0]),
            *cautions.outdated("the new run", found.outdated[1]),
            *_beyond("The new run", "the old", found.also_differs_in),
        ],
        ["Data:", *(f"  {line}" for line in data or ["the same"])],
        ["Settings:", *(f"  {line}" for line in settings or ["the same"])],
        [_results(found.old, found.new)],
        cautions.compared(found.cautions, 2),
        [f"No bridge. {found.without_bridge}"] if found.without_bridge else _bridge(found),
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def describe_side_by_side(found: SideBySide, written: Written | None) -> str:
    table = found.table
    has_one_stock, has_net = table["stock"].n_unique() == 1, (table["cba_t"] != table["cba_less_discards_t"]).any()
    rows = [
        {
            "": run["run"],
            "Run": run["run_id"],
            "Name": run["trial"] or ("" if has_one_stock else f"{run['stock']} ") + "{year} {milestone}".format(**run),
            "Status": (run["zone"] or "").replace("_", " ") + ", overfishing" * bool(run["overfishing"]),
            "Year": str(run["last_year"]),
            "BD/BD_RMS": _number(run["biomass_ratio"], ".2f"),
            "F/F_RMS": _number(run["fishing_ratio"], ".2f"),
            "Risk": f"{100 * run['risk']:g} %",
            "CBA (t)": _number(run["cba_t"]),
            "Less discards": _number(run["cba_less_discards_t"]) * has_net,
            "Change (t)": f"{round(run['cba_t']) - round(table['cba_t'][0]):+,}"
            * (place > 0 and run["cba_change_t"] is not None),
            "Objective": _number(run["objective_change"], "+.2f") * bool(place),
        }
        for place, run in enumerate(table.to_dicts())
    ]
    names = [name for name in rows[0] if any(row[name] for row in rows)]
    is_numeric = [name not in ("", "Run", "Name", "Status") for name in names]
    lines = [
        aligned(names, [[row[name] for name in names] for row in rows], is_numeric),
        "",
        "Changes are from A. An objective is compared only where the data and their weights are A's.",
    ]
    for letter, stale in zip(table["run"], found.outdated, strict=True):
        lines += cautions.outdated(letter, stale)
    for letter, keys in table.drop_nulls("also_differs_in").select("run", "also_differs_in").rows():
        lines += _beyond(letter, "A", keys.split(", "))
    lines += cautions.compared(found.run.tables["comparison_cautions"], table.height)
    if written:
        lines.append("Wrote" + describe_files(written).partition(": wrote")[2])
    return "\n".join(lines)


def _beyond(name: str, first: str, keys: list[str]) -> list[str]:
    named = cautions.some_keys([key if "." in key else f"the {key}" for key in keys])
    return [f"{name} differs from {first} in more than a trial's own changes: {named}."] if keys else []


def _title(which: str, run: Run) -> str:
    title = "{}: run {run_id}, {stock} {year}, {milestone} advice, {estimates} estimates".format(which, **run.manifest)
    return f"{title}, TRIAL {run.trial['name']}" if run.trial else title


def _name(dataset: str | None, series: str) -> str:
    return f"{series} lengths" if dataset == "length_compositions" else series


def _data(change: SeriesChange) -> list[str]:
    name, years = _name(change.dataset, change.series), [year for year in change.years if year]
    if not years:
        return [f"{name}: {'revised' if change.old and change.new else 'added' if change.new else 'removed'}"]
    kinds = {kind: [year for year in change.years_by_kind[kind] if year] for kind in ("added", "removed", "revised")}
    lines = [f"{name}: " + "; ".join(f"{kind} {spans(found)}" for kind, found in kinds.items() if found)]
    for year in kinds["revised"][-_MOST_VALUES:] if change.has_one_value_a_year else []:
        was, now = change.old[year][0][0], change.new[year][0][0]
        lines.append(f"  {year}: " + (f"{was:,.8g} -> {now:,.8g}" if was != now else "only its CV or its timing"))
    return lines


def _setting(path: tuple[str, ...], old: Any, new: Any) -> list[str]:
    before, after = (dict(flatten({".".join(path): value})) for value in (old, new))
    return [
        f"{key}: {' -> '.join('unset' if one is None else json.dumps(one, ensure_ascii=False) for one in values)}"
        for key in before | after
        if (values := (before.get(key), after.get(key)))[0] != values[1]
    ]


def _number(value: float | None, pattern: str = ",.0f") -> str:
    return "" if value is None else format(value, pattern)


def _results(old: Run, new: Run) -> str:
    common = min(run.tables["status"]["year"][-1] for run in (old, new))
    columns = []
    for run in (old, new):
        figures, status = headline(run, common), run.tables["status"].row(-1, named=True)
        columns.append(
            {
                "Last year": status["year"],
                "Status": status.get("zone", "").replace("_", " "),
                "Overfishing": {True: "yes", False: "no", None: ""}[status.get("overfishing")],
                "BD/B0": _number(figures["depletion"], ".2f"),
                "BD/BD_RMS": _number(figures["biomass_ratio"], ".2f"),
                "F/F_RMS": _number(figures["fishing_ratio"], ".2f"),
                f"BD in {common} (t)": _number(figures["common_spawning_biomass_t"]),
                "Risk": f"{100 * figures['risk']:g} %",
                "CBA (t)": _number(figures["cba_t"]),
                "CBA less discards (t)": _number(figures["cba_t"] - figures["deduction_t"]),
            }
        )
    rows = [[name, value, columns[1][name]] for name, value in columns[0].items() if value or columns[1][name]]
    return aligned(["", "Old", "New"], rows, [False, True, True])


def _bridge(found: Comparison) -> list[str]:
    steps = found.bridge["bridge"].to_dicts() if found.bridge else []
    if len(steps) < 2:
        return []
    rows = [
        [
            step["step"],
            _STEPS[step["kind"]].format(
                name=" and ".join(filter(None, (_name(step["dataset"], step["subject"]), step["together_with"]))),
                span=spans([*map(int, step["years"].split())]),
                **step,
            ),
            _number(step["common_spawning_biomass_t"]),
            step["last_year"] or "",
            *(_number(step[name], ".2f") for name in ("biomass_ratio", "fishing_ratio")),
            "failed" if step["failure"] else _number(step["cba_t"]),
            _number(step["cba_change_t"], "+z,.0f"),
        ]
        for step in steps
    ]
    header = [
        "",
        "Bridge",
        f"BD {steps[0]['common_year']} (t)",
        "Last year",
        "BD/BD_RMS",
        "F/F_RMS",
        "CBA (t)",
        "Effect (t)",
    ]
    failures = [f"Step {step['step']}: {step['failure']}" for step in steps if step["failure"]]
    return [aligned(header, rows, [True, False, *[True] * 6]), *failures]
