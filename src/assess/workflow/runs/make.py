"""Making an edition's run: fitted from its inputs, imported from ADMB, or derived from its published estimates."""

import hashlib
import json
from dataclasses import asdict, replace
from typing import Any

import polars as pl

from assess.assessment.advice.catch_options import CatchOptionSettings, options_from_estimates
from assess.assessment.advice.cycle import apply_cycle
from assess.assessment.advice.from_estimates import advice_from_estimates, check_importable
from assess.assessment.cautions.ranking import with_cautions
from assess.errors import Refusal
from assess.readers.admb.outputs import read_admb_outputs
from assess.run import Run
from assess.workflow.catalogue.edition import analyses_of, fitted_to_lengths
from assess.workflow.inputs.edition_inputs import EditionInputs
from assess.workflow.inputs.preparation.indices import weighed_in_tonnes
from assess.workflow.inputs.row_defaults import row_defaults
from assess.workflow.inputs.weighting import weighted
from assess.workflow.loading.model_results import imported_estimates
from assess.workflow.runs.qualify import prepare, qualified
from assess.workflow.runs.versions import code_version, versions

# Published estimates can be read again under these settings. Any other change needs a fit.
_DERIVABLE_ADVICE = {
    "zones",
    "risks",
    "advised_risks",
    "discard_rate",
    "discards_from_median",
    "carry_over",
    "legal_range_floor",
}
# Printed probabilities hold only for the zones that they were computed with.
_OF_PRINTED_ZONES = ("status_probabilities", "outlook")
_SHOWN_CAUSES = 3


def fitted_run(subject: EditionInputs) -> Run:
    if subject.missing:
        raise Refusal(
            f"{subject.stock.key} {subject.year} cannot be fitted: it lacks {'; '.join(subject.missing)}. "
            f"Bring them with:{subject.remedy}"
        )
    edition = subject.edition
    data, account = prepare(subject)
    doubts = [*account.doubts, *edition.kind.doubts(data)]
    try:
        weights = weighted(edition, subject.year, data)
        analyses = analyses_of(edition, subject.year, [*map(weights.doubt, doubts)], subject.known_catches())
        result = edition.kind.assess(weights.data, replace(analyses, warm=weights.warm))
    except Refusal as refusal:
        # The fit fails far from the slip that caused it.
        causes = sorted((one for one in doubts if one.severity != "note"), key=lambda one: one.severity != "serious")
        if not causes:
            raise
        lines = "".join(f"\n- {one.message}" for one in causes[:_SHOWN_CAUSES])
        raise Refusal(f"{refusal}\nThe cause may be in the inputs:{lines}") from refusal
    found = {"objective": result.objective, "seed": edition.fit.seed, "convergence": result.convergence}
    if counted := sorted(data.counted_indices):
        found["counted_indices"] = counted
    tables = result.tables | weights.tables | subject.data.cpue_tables
    run = _run(subject, "fitted", tables, found | {"cache_key": cache_key(subject)})
    return qualified(with_cautions(run, fit=result.cautions), subject, (data, account))


def imported_run(subject: EditionInputs) -> Run:
    if not (admb := subject.admb_run):
        flags = subject.stock.flags(subject.year, subject.edition.milestone)
        raise Refusal(
            f"No ADMB results are loaded for this edition. Load them with: assess ingest RUN.rep RUN.std {flags}"
        )
    outputs = read_admb_outputs(admb.files)
    edition = fitted_to_lengths(subject.edition)
    check_importable(edition.advice)
    tables = advice_from_estimates(imported_estimates(outputs, edition), edition.advice)
    shown = pl.concat(subject.data.datasets[name].select("load_id") for name in ("quotas", "discards"))
    files = subject.data.files.filter(pl.col("load_id").is_in(shown["load_id"].to_list()))
    own = [(admb.load_id, "ingested", file.name, file.sha256) for file in admb.files]
    files = pl.concat([pl.DataFrame(own, files.schema, orient="row"), files])
    found = {"objective": outputs.objective, "seed": None}
    return qualified(_run(subject, "imported", tables, found, files), subject)


def published_run(subject: EditionInputs) -> Run:
    if changed := subject.changed_settings(ignoring=_DERIVABLE_ADVICE):
        raise Refusal(
            f"Your settings change {changed[0]}, so the published estimates no longer apply and a fit is needed. "
            f"Bring its inputs with:{subject.remedy}"
        )
    found = {
        "objective": None,
        "seed": None,
        "missing_inputs": subject.missing,
        "command_for_inputs": subject.command_for_inputs,
    }
    return qualified(_run(subject, "published", _from_print(subject), found), subject)


def tables_from_print(subject: EditionInputs) -> dict[str, pl.DataFrame]:
    """A published run's tables, whatever the model's settings."""
    return _with_cycle(subject, _from_print(subject))


def _from_print(subject: EditionInputs) -> dict[str, pl.DataFrame]:
    printed = subject.published.estimates() if subject.published else {}
    if "cba" not in printed:
        raise Refusal(
            f"{subject.stock.key} {subject.year} has no published estimates to render. Leave out --estimates."
        )
    if any(key.startswith("advice.zones") for key in subject.changed_settings()):
        printed = {name: table for name, table in printed.items() if name not in _OF_PRINTED_ZONES}
    # A user's data are not those that the printed estimates came from.
    series_loads = {
        load for name in ("landings", "abundance_indices") for load in subject.data.datasets[name]["load_id"]
    }
    if series_loads and series_loads <= set(subject.data.files.filter(origin="published")["load_id"]):
        printed["series_fits"] = subject.observed_series()
    return advice_from_estimates(printed, fitted_to_lengths(subject.edition).advice)


def _with_cycle(subject: EditionInputs, estimated: dict[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
    data = subject.data_tables()
    if subject.edition.advice is None:
        return estimated | data
    if "catch_options" not in estimated:
        own = subject.edition.catch_options or CatchOptionSettings()
        options = options_from_estimates(estimated, subject.edition.advice, subject.year, subject.known_catches(), own)
        estimated = estimated | {"catch_options": options}
    previous = data["quota_uptake"].filter(year=subject.year - 1)["quota_t"].to_list() if "quota_uptake" in data else []
    return apply_cycle(estimated, subject.edition.advice, subject.year, next(iter(previous), None)) | data


def cache_key(subject: EditionInputs) -> str:
    """The same for two fits only if their data, their settings and the code that computes them are."""
    described = {key: value for key, value in _provenance(subject, subject.data.files).items() if key != "load_ids"}
    digest = hashlib.sha256(
        json.dumps([described, weighed_in_tonnes(subject.edition), code_version()], sort_keys=True).encode()
    )
    frames = {name: rows.drop("load_id") for name, rows in subject.data.datasets.items()}
    for name, rows in [*frames.items(), *subject.data_tables().items()]:
        digest.update(name.encode() + rows.write_csv().encode())
    return digest.hexdigest()


def _run(
    subject: EditionInputs,
    estimates: str,
    tables: dict[str, pl.DataFrame],
    found: dict[str, Any],
    files: pl.DataFrame | None = None,
) -> Run:
    provenance = _provenance(subject, subject.data.files if files is None else files)
    if estimates != "fitted":
        provenance["uses_pinned_inputs"] = None
    return Run.identified(_with_cycle(subject, tables), {"estimates": estimates, **found, **provenance})


def _provenance(subject: EditionInputs, files: pl.DataFrame) -> dict[str, Any]:
    edition, published = subject.edition, subject.published
    return {
        "stock": subject.stock.key,
        "year": subject.year,
        "milestone": edition.milestone,
        "form": edition.kind.form,
        "uses_pinned_inputs": subject.uses_pinned_inputs,
        "identity": edition.stock.model_dump(),
        "msy_strategy": edition.advice and edition.advice.msy_strategy,
        "data": files.select("name", "origin", "sha256").unique(maintain_order=True).to_dicts(),
        "load_ids": sorted(set(files["load_id"])),
        "changed_settings": subject.changed_settings(),
        "overridden_settings": _overridden_settings(subject),
        "publication": published and published.index.model_dump(include={"citation", "short_citation"}),
        "settings": edition.run_settings(),
        "versions": versions("casadi"),
        **({"trial": trial_record(subject)} if subject.trial else {}),
    }


def trial_record(subject: EditionInputs) -> dict[str, Any]:
    """What its manifest says of a trial. The hash tells whether its data have changed since."""
    assert subject.trial
    frames = (name + rows.drop("load_id").write_csv() for name, rows in subject.data.datasets.items())
    return asdict(subject.trial) | {"data_sha256": hashlib.sha256("".join(frames).encode()).hexdigest()}


def change_needing_a_fit(subject: EditionInputs) -> str | None:
    """One of a trial's that imported or published estimates would not show."""
    derivable = ("report.", "accepted_cautions.", "catch_options.", *(f"advice.{name}." for name in _DERIVABLE_ADVICE))
    changes = subject.trial.changes if subject.trial else {}
    return next((key for key in changes if not f"{key}.".startswith(derivable)), None)


def _overridden_settings(subject: EditionInputs) -> list[str]:
    """Less the defaults that no row takes, which `new` writes into an edition."""
    changes = subject.trial.changes if subject.trial else None
    if not (keys := subject.stock.overridden_settings(subject.year, subject.edition.milestone, changes)):
        return []
    idle = {one.key for one in row_defaults(subject.edition, subject.data.datasets) if not one.is_in_use}
    return [key for key in keys if key not in idle]
