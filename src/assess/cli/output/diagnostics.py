"""What a run's diagnostics found, where it has them."""

import polars as pl

from assess.run import Run

_TITLES = {
    "base": "Refitting the",
    "scenario": "In the scenario",
    "weighting": "With the weighting",
    "convention": "Without the convention",
}


def describe(run: Run) -> list[str]:
    tables, lines = run.tables, []
    if "diagnostics" in tables:
        judged = tables["diagnostics"].drop_nulls("passed")
        failed = (
            judged.filter(~pl.col("passed")).group_by("test", maintain_order=True).agg(pl.col("subject").drop_nulls())
        )
        names = "; ".join(test + f" ({', '.join(subjects)})" * bool(subjects) for test, subjects in failed.rows())
        lines.append(
            f"Diagnostics: {judged['passed'].sum()} of {judged.height} pass.{f' Failed: {names}.' * bool(names)}"
        )
        for variant in tables.get("variants", pl.DataFrame()).to_dicts():
            title = f"{_TITLES[variant['kind']]} {variant['name']}".replace("the convention all", "any convention")
            if variant["failure"]:
                lines.append(f"{title}, the fit failed: {variant['failure']}")
            elif variant["changes_status"]:
                status = f"{variant['zone'].replace('_', ' ')}, {'no ' * (not variant['overfishing'])}overfishing"
                lines.append(
                    f"{title}, the status is {status}: BD/B0 {variant['depletion']:.2f}, "
                    f"mean CBA {variant['cba_mean_t']:,.0f} t."
                )
    if "peels" in tables:
        failures = tables["peels"].drop_nulls("failure").select("last_year", "failure").rows()
        lines += [f"The peel to {year} failed: {failure}" for year, failure in failures]
    if "jitter" in tables and "better" in tables["jitter"]["outcome"]:
        best = min(tables["jitter"]["objective"].drop_nulls())
        lines.append(f"A jittered start found a better optimum, {best:.3f}. Raise fit.starts, and fit again.")
    if "posterior_mixing" in tables:
        mixing = tables["posterior_mixing"]
        cba = mixing.row(0, named=True)
        lines.append(
            f"MCMC: the CBA has R-hat {cba['r_hat']:.3f} and an effective sample size of {cba['effective_size']:,.0f}; "
            f"{cba['divergences']} divergences."
        )
        if unmixed := ", ".join(mixing.filter(~pl.col("passed"))["quantity"]):
            lines.append(
                f"The chains fall short for: {unmixed}. See posterior_mixing.csv, and raise diagnostics.draws."
            )
    return ["", *lines] if lines else []
