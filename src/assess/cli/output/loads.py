"""What an ingest or a withdrawal did, and the log of loads."""

from collections.abc import Iterable, Sequence

import polars as pl

from assess.cli.output.tables import aligned
from assess.cli.plural import counted
from assess.milestone import MILESTONES
from assess.warehouse.datasets import DATASETS
from assess.warehouse.effects import Effect
from assess.workflow.inputs.landings_gained import Gain, NextStep
from assess.workflow.verbs.data.history import Changed
from assess.workflow.verbs.data.ingest import Ingested, Stored
from assess.years import spans

_SHOWN_CHANGES = 8
_TONNES = ("tonnes", "quota_t", "carry_over_t", "discarded_t")


def describe(ingested: Ingested) -> str:
    lines = [line for stored in ingested.loads for line in _load(stored, ingested.is_dry_run)]
    gains = [] if ingested.gains is None else _gains(ingested.gains, ingested.is_dry_run)
    return "\n".join([*lines, *ingested.notes, *gains, *["Dry run: nothing was stored."] * ingested.is_dry_run])


def _gains(gains: Sequence[Gain], is_dry_run: bool) -> list[str]:
    gained, blocked = [one for one in gains if one.years], [one for one in gains if one.obstacle]
    # A national table has many species: a bundled stock's obstacle matters only where there is nothing else to say.
    own = [one for one in blocked if one.is_own]
    lines = [
        f"None of these landings count for {one.stock}. {one.obstacle}" for one in (own if own or gained else blocked)
    ]
    if not gained:
        start = "To start one, named as the file names its species: assess new --stock KEY --year YEAR --name NAME"
        return lines or [f"These landings count for no stock yet. {start}"]
    rows = [[one.stock, _span(one.years), f"{_amount(one.tonnes)} t"] for one in gained]
    table = aligned(["", "", ""], rows, [False, False, True]).splitlines()[1:]
    lines += [f"Stocks that {'would gain' if is_dry_run else 'gained'} landings:", *(f"  {row}" for row in table)]
    if not is_dry_run:
        first = max(gained, key=lambda one: (one.is_own, bool(one.next_step)))
        lines.append(f"See them by year with: assess landings --stock {first.stock}")
        lines += _next_step(first.next_step) if first.next_step else []
    return lines


def _next_step(step: NextStep) -> list[str]:
    command, lines = f"assess {'report' if step.exists else 'new'} {step.flags}", []
    if step.taken:
        which = f"those of {spans(step.taken)}" if step.hidden or step.too_early else "them"
        lines.append(f"To assess with {which}: {command}")
    if step.hidden:
        lines.append(
            f"Those of {spans(step.hidden)} will not be fitted: the edition has its own series for those years. "
            "To replace it, put the stock's yearly totals in a file, and run:"
        )
        lines += [*[f"  {command}"] * (not step.exists), f"  assess ingest FILE {step.flags}"]
    if step.too_early:
        lines.append(
            f"Those of {spans(step.too_early)} will not be fitted: they come before the edition's first year. "
            f"To take them, lower its data.first_year{f', after: {command}' if not step.exists else '.'}"
        )
    return lines


def _load(stored: Stored, is_dry_run: bool) -> list[str]:
    load = stored.plan.load
    source = ", ".join(file.name for file in load.files) + (f", sheet '{load.sheet}'" if load.sheet else "")
    if stored.is_repeat:
        lines = [f"{source}: the same content is already load {stored.load_id}. Nothing was stored."]
        if stored.superseded_by:
            others = ", ".join(map(str, stored.superseded_by))
            lines.append(f"  It gives way to load {others}. To go back to it: assess history --withdraw LOAD")
    else:
        owner = " ".join(str(part) for part in (load.stock, load.edition, _unless_first(load.milestone)) if part)
        lines = [f"Load {stored.load_id}: {source}{f' for {owner}' if owner else ''}, read as {load.reader}."]
        lines += [f"  {name}: {_contents(name, rows)}" for name, rows in load.datasets.items()]
    lines += [f"  {line}" for line in (*_effects(stored.effects), *stored.plan.notes)]
    if stored.plan.new_edition:
        verb = "Would write" if is_dry_run else "Wrote"
        lines.append(f"{verb} the edition from ADMB's files: {stored.plan.new_edition[0]}")
    return lines


def _unless_first(milestone: str | None) -> str | None:
    return milestone if milestone and not MILESTONES[milestone].is_first else None


def _contents(dataset: str, rows: pl.DataFrame) -> str:
    parts, measure = [counted(rows.height, "row")], DATASETS[dataset].measure
    if rows.height and "year" in rows.columns:
        parts.append(_span(rows["year"].unique()))
    if measure in _TONNES:
        parts.append(f"{_amount(float(rows[measure].sum()))} t")
    return ", ".join(parts)


def _span(years: Iterable[int | None]) -> str:
    known = sorted({year for year in years if year is not None})
    return " to ".join(map(str, dict.fromkeys(known[:1] + known[-1:])))


def _amount(value: float | None) -> str:
    return "none" if value is None else f"{value:,.3f}".rstrip("0").rstrip(".")


def _effects(effects: Sequence[Effect]) -> list[str]:
    lines = []
    for effect in effects:
        name, changed = effect.dataset.name, effect.totals.filter("changed")
        for verb, loads in (
            ("Supersedes", effect.supersedes),
            ("Gives way to the finer or fuller", effect.gives_way_to),
        ):
            lines += [
                f"{verb} load {load} in {' '.join(filter(None, (name, _span(years))))}."
                for load, years in loads.items()
            ]
        if changed.is_empty():
            lines.append(f"No yearly total of {name} changed.")
            continue
        lines.append(f"Yearly totals of {name} that changed: {changed.height:,}")
        for year, subject, before, after, *_ in changed.head(_SHOWN_CHANGES).rows():
            what = " ".join(str(part) for part in (year, subject) if part) or "all"
            lines.append(f"  {what}: {_amount(before)} -> {_amount(after)}")
        lines += [f"  and {changed.height - _SHOWN_CHANGES:,} smaller changes"] * (changed.height > _SHOWN_CHANGES)
        if effect.supersedes and (gone := changed.filter(pl.col("after").is_null()).height):
            lines.append(
                f"{gone:,} of them are gone, as this file lacks them. If it is only an extract, withdraw it "
                "(assess history --withdraw LOAD) and ingest it with --partial."
            )
    return lines


def describe_changes(changes: Sequence[Changed]) -> str:
    past = {"withdraw": "Withdrew", "restore": "Restored"}
    return "\n".join(
        line
        for change in changes
        for line in (f"{past[change.action]} load {change.load_id}.", *(f"  {one}" for one in _effects(change.effects)))
    )


def describe_log(log: pl.DataFrame) -> str:
    rows = []
    for load in log.iter_rows(named=True):
        datasets = load["datasets"] or []
        others = ", ".join(map(str, load["gives_way_to"] or []))
        if load["is_withdrawn"]:
            state = "withdrawn" + (f": {load['reason']}" if load["reason"] else "")
        elif load["rows_in_force"] == load["row_count"]:
            state = "in force"
        else:
            state = f"{'partly ' * bool(load['rows_in_force'])}superseded by {others}"
        source = load["files"] + (f" [{load['sheet']}]" if load["sheet"] else "")
        rows.append(
            [
                load["load_id"],
                load["loaded_at_utc"],
                source + " (bundled)" * (load["origin"] == "published"),
                " ".join(
                    str(part) for part in (load["stock"], load["edition"], _unless_first(load["milestone"])) if part
                ),
                "model inputs" if len(datasets) > 2 else ", ".join(datasets) or "ADMB results",
                _span([load["first_year"], load["last_year"]]),
                f"{load['row_count']:,}",
                state,
            ]
        )
    header = ["load", "loaded (UTC)", "files", "for", "data", "years", "rows", "state"]
    return aligned(header, rows, [name in ("load", "rows") for name in header])
