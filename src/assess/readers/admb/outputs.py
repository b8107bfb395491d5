"""The results of a run of IFOP's one-sex or two-sex ADMB program. docs/reference/admb-files.md lists what is read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from assess.errors import Refusal
from assess.readers.admb.reports import Errors, Report, is_errors, is_report, objective_in
from assess.readers.admb.stream import Array
from assess.source_file import SourceFile

READER = "admb_output"
SUFFIXES = (".rep", ".std", ".par")
_LARGEST_OUTPUT_BYTES = 5_000_000
# A .std has five significant digits, and a .rep six.
_SAME_RUN = 2e-4
# The one-sex program prints its SPR targets only as biomasses, each this share of B0 lower.
_TARGET_OFFSET = 0.05


@dataclass(frozen=True)
class AdmbOutputs:
    has_two_sexes: bool
    trajectory: pl.DataFrame
    unfished_biomass: tuple[float, float]  # and its error
    depletion_sd: Array
    fishing_ratio: tuple[Array, Array] | None  # to one of the reference F, and its error
    dynamic_b0: pl.DataFrame
    series_fits: pl.DataFrame
    targets: pl.DataFrame  # spr, fishing_mortality and its error
    catches: dict[str, tuple[Array, Array]]  # at each target, by the milestones that the run can serve
    objective: float | None

    @property
    def years(self) -> list[int]:
        return self.trajectory["year"].to_list()


def is_admb_output(file: SourceFile) -> bool:
    is_small = len(file.content) < _LARGEST_OUTPUT_BYTES and b"\0\0" not in file.content[:200]
    is_text = is_small and not file.content.startswith((b"PK", b"PAR1", b"\xd0\xcf"))
    return file.name.lower().endswith(SUFFIXES) or (is_text and (is_report(file) or is_errors(file)))


def read_admb_outputs(files: Sequence[SourceFile]) -> AdmbOutputs:
    report, errors = Report(_only(files, ".rep", is_report)), Errors(_only(files, ".std", is_errors))
    objectives = [found for found in map(objective_in, files) if found is not None]
    has_two_sexes = "Fm_Fh" in report
    years = [int(year) for year in report.row("YRS")]
    count = len(years)
    if years != list(range(years[0], years[0] + count)):
        raise Refusal(f"{report.name}: YRS should be consecutive years. Check that it is the right file.")

    def checked(name: str, printed: Array, logged: bool = False) -> tuple[Array, Array]:
        """The report's digits with the other file's errors, once the two agree."""
        values, sds = errors.of(name, len(printed))
        if not np.allclose(np.exp(values) if logged else values, printed, rtol=_SAME_RUN * (1 + 4 * logged)):
            raise Refusal(f"{report.name} and {errors.name} differ in {name}. Name the two files of one run.")
        if not ((printed > 0).all() and np.isfinite(sds).all()):
            raise Refusal(f"{errors.name}: {name} has values or errors that no fit could give. Run ADMB again.")
        return printed, sds * (printed if logged else 1)

    if has_two_sexes:
        # This report's F is a mean over ages, so the full one comes from the other file.
        recruits = checked("Restim", errors.of("Restim", count)[0])
        mortality = checked("log_Fh", np.exp(errors.of("log_Fh", count)[0]), logged=True)
        spr = report.row("ratio_obj")
        catches = {"initial": errors.of("CBA", len(spr))}
        series = {"landings": "Desemb", "cpue": "CPUE", "survey": "BCRU"}
        fits = {name: [report.row(label, count, index) for index in (0, 1)] for name, label in series.items()}
    else:
        recruits = checked("Reclutas", report.row("Reclutas", count))
        mortality = checked("log_F", report.row("F", count), logged=True)
        spr = report.row("Brms") / report.positive("Bo", 1) + _TARGET_OFFSET
        catches = {"revised": errors.of("CBA", len(spr))}
        if np.isclose(report.row("Rproy", 1), np.exp(report.row("log_Ro", 1).clip(max=100)), rtol=_SAME_RUN).all():
            catches["initial"] = errors.of("CBAp", len(spr))
        series = {"landings": "desemb", "cpue": "cpue", "survey": "reclan"}
        fits = {name: [report.row(label + end, count) for end in ("", "_pred")] for name, label in series.items()}

    columns = {
        "total_biomass_t": checked("BT", report.row("BT", count)),
        "spawning_biomass_t": checked("BD", report.row("BD", count)),
        "recruits_millions": recruits,
        "fishing_mortality": mortality,
    }
    unfished, unfished_sd = checked("SSBo", report.positive("BDoLP", 1))
    log_f, log_f_sd = errors.of("log_Fref", len(spr))
    dynamic = report.positive("BDo", count)
    return AdmbOutputs(
        has_two_sexes,
        pl.DataFrame(
            {"year": years}
            | {name + end: pair[side] for name, pair in columns.items() for side, end in enumerate(("", "_sd"))}
        ),
        (unfished.item(), unfished_sd.item()),
        checked("RPRlp", columns["spawning_biomass_t"][0] / unfished)[1],
        errors.of("Frpr", count) if "Frpr" in errors else None,
        pl.DataFrame(
            {"year": years, "unfished_spawning_biomass_t": dynamic, "rpr": columns["spawning_biomass_t"][0] / dynamic}
        ),
        pl.concat(
            pl.DataFrame({"series": name, "year": years, "observed": seen, "cv": np.nan, "predicted": predicted})
            for name, (seen, predicted) in fits.items()
            if seen.any()
        ).with_columns(pl.col("observed").replace(0, None), pl.col("cv").fill_nan(None)),
        pl.DataFrame(
            {"spr": spr.round(3), "fishing_mortality": np.exp(log_f), "fishing_mortality_sd": np.exp(log_f) * log_f_sd}
        ),
        catches,
        objectives[0] if len(objectives) == 1 else None,
    )


def _only(files: Sequence[SourceFile], suffix: str, is_one: Callable[[SourceFile], bool]) -> SourceFile:
    found = [file for file in files if is_one(file)]
    if len(found) > 1:
        raise Refusal(f"{found[0].name} and {found[1].name} are each a run's {suffix}. Name one run's files.")
    if found:
        return found[0]
    for file in files:
        if file.name.lower().endswith(suffix):
            raise Refusal(f"{file.name} is empty, or is not a {suffix} of IFOP's programs. Check that it is the one.")
    raise Refusal(f"An ADMB run needs its .rep and its .std. Name its {suffix} too, beside {files[0].name}.")
